# Paths from the end of a fitted DCC. Only the simulation is timed.
source("timing.R")
suppressMessages(library(rmgarch))
input <- read_input()
percent <- 100 * input$rows
margin <- ugarchspec(mean.model = list(armaOrder = c(0, 0)), start.pars = list(omega = 0.2, alpha1 = 0.1, beta1 = 0.8))
fit <- dccfit(dccspec(multispec(replicate(ncol(percent), margin))), percent, fit.control = list(eval.se = FALSE))
paths <- 2000
report(function() {
  simulated <- dccsim(fit, n.sim = input$horizon, m.sim = paths, startMethod = "sample", rseed = 1)
  list(volatility = sd(sapply(simulated@msim$simX, function(path) mean(colSums(path)))) / 100)
}, paths)
