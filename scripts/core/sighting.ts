/** The id of a spot, which has no code. */
export const SPOT_ID = -1;
