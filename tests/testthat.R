library(testthat)
library(prw)

test_check("prw")
