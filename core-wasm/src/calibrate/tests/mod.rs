mod intrinsics;
