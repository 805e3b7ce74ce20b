library(quadprog)
source("timing.R")

covariance <- read_input()$covariance
n <- nrow(covariance)
# The compact form lets quadprog skip the zeros of the bounds.
values <- cbind(rep(1, n), rbind(1, matrix(0, n - 1, n)))
indices <- cbind(c(n, 1:n), rbind(1, 1:n, matrix(0, n - 1, n)))
report(function() solve.QP.compact(covariance, rep(0, n), values, indices, c(1, rep(0, n)), meq = 1)$solution)
