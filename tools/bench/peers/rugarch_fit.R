# One fit, which always includes its standard errors.
source("timing.R")
suppressMessages(library(rugarch))
input <- read_input()
given <- input$rugarch
option <- function(name, otherwise) if (is.null(given[[name]])) otherwise else given[[name]]
series <- xts::xts(input$series, as.Date("1990-01-01") + seq_along(input$series))
# A regressor acts on the period after its own.
lagged <- if (!is.null(input$measure)) matrix(c(mean(input$measure), head(input$measure, -1)))
specification <- ugarchspec(
  variance.model = list(model = option("model", "sGARCH"), external.regressors = if (option("regressor", FALSE)) lagged),
  mean.model = list(armaOrder = option("arma", c(0, 0)), archm = option("inMean", FALSE)),
  distribution.model = option("distribution", "norm"),
  # From its default start, rugarch leaves the regressor's coefficient at zero.
  start.pars = if (option("regressor", FALSE)) list(vxreg1 = 0.3, beta1 = 0.6, omega = 0.05) else list()
)
realised <- option("model", "") == "realGARCH"
report(function() {
  fit <- if (realised) {
    ugarchfit(specification, series, solver = "hybrid", realizedVol = xts::xts(input$measure, zoo::index(series)))
  } else {
    ugarchfit(specification, series, solver = "hybrid")
  }
  variances <- as.numeric(sigma(fit))^2
  list(
    logLikelihood = if (realised) sum(dnorm(as.numeric(residuals(fit)), 0, sqrt(variances), TRUE)) else likelihood(fit),
    variance = tail(variances, 1),
    parameters = as.list(coef(fit))
  )
})
