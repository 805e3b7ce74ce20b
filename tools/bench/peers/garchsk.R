source("timing.R")
library(GARCHSK)

series <- read_input()$series
fit_all <- function() apply(series, 1, function(returns) {
  capture.output(fit <- suppressWarnings(try(gjrsk_est(returns), silent = TRUE)))
  # The package reports minus the log-likelihood, without its constant.
  if (inherits(fit, "try-error")) NA else -fit$loglik - (length(returns) - 1) * log(2 * pi) / 2
})
report(fit_all, nrow(series))
