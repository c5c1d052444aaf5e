mod levenberg_marquardt;
