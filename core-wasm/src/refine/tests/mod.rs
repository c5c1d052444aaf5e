mod cholesky;
mod shade;
