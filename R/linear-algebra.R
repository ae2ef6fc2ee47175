product <- function(a, b, context) a %*% b
gram <- function(a, context) crossprod(a)
symmetric_eigen <- function(a, context) eigen(a, TRUE)
