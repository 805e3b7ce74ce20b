# A t copula with moving correlations over skewed t margins, without the copula's standard errors.
source("timing.R")
suppressMessages(library(rmgarch))
percent <- 100 * read_input()$rows
margin <- ugarchspec(mean.model = list(armaOrder = c(0, 0)), distribution.model = "sstd")
specification <- cgarchspec(
  multispec(replicate(ncol(percent), margin)),
  distribution.model = list(copula = "mvt", time.varying = TRUE, transformation = "parametric")
)
report(function() {
  fit <- cgarchfit(specification, percent, fit.control = list(eval.se = FALSE))
  list(logLikelihood = likelihood(fit) + length(percent) * log(100), parameters = as.list(tail(unname(coef(fit)), 3)))
})
