# Two steps and a forecast, without standard errors.
source("timing.R")
suppressMessages(library(rmgarch))
returns <- read_input()$rows
margin <- ugarchspec(mean.model = list(armaOrder = c(0, 0)))
specification <- dccspec(multispec(replicate(ncol(returns), margin)))
report(function() {
  fit <- dccfit(specification, returns, fit.control = list(eval.se = FALSE))
  list(logLikelihood = likelihood(fit), volatility = sqrt(mean(rcov(dccforecast(fit))[[1]])))
})
