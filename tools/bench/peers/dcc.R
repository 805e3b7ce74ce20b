# Two steps and a forecast, without standard errors.
source("timing.R")
suppressMessages(library(rmgarch))
percent <- 100 * read_input()$rows
# From its default start, rugarch stops at a lower peak for ten of the 29 Dow stocks.
margin <- ugarchspec(mean.model = list(armaOrder = c(0, 0)), start.pars = list(omega = 0.2, alpha1 = 0.1, beta1 = 0.8))
specification <- dccspec(multispec(replicate(ncol(percent), margin)))
report(function() {
  fit <- dccfit(specification, percent, fit.control = list(eval.se = FALSE))
  list(
    logLikelihood = likelihood(fit) + length(percent) * log(100),
    volatility = sqrt(mean(rcov(dccforecast(fit))[[1]])) / 100
  )
})
