# tseries has no mean, so it is given the deviations from the sample's.
source("timing.R")
suppressMessages(library(tseries))
series <- read_input()$panel[1, ]
deviations <- series - mean(series)
report(function() {
  estimate <- coef(garch(deviations, trace = FALSE))
  list(list(mu = mean(series), omega = estimate[["a0"]], alpha = estimate[["a1"]], beta = estimate[["b1"]]))
})
