source("timing.R")
suppressMessages(library(fGarch))
series <- read_input()$panel[1, ]
report(function() {
  estimate <- coef(garchFit(~ garch(1, 1), series, trace = FALSE))
  list(list(mu = estimate[["mu"]], omega = estimate[["omega"]], alpha = estimate[["alpha1"]], beta = estimate[["beta1"]]))
})
