source("timing.R")
suppressMessages(library(rmgarch))

# In per cent: on decimals the FastICA of rmgarch 1.4 does not converge.
returns <- 100 * read_input()$returns
colnames(returns) <- paste0("asset", seq_len(ncol(returns)))
spec <- gogarchspec(mean.model = list(model = "VAR", lag = 1), distribution.model = "mvnorm", ica = "fastica")
equal <- rep(1 / ncol(returns), ncol(returns))
report(function() {
  fit <- suppressWarnings(gogarchfit(spec, returns, gfun = "tanh", rseed = 1))
  forecast <- gogarchforecast(fit, n.ahead = 1)
  covariance <- rcov(forecast)[[1]][, , 1]
  list(mean = sum(equal * fitted(forecast)[1, , 1]) / 100, volatility = sqrt(drop(equal %*% covariance %*% equal)) / 100)
})
