# What every R peer shares: its input, and the timing rule of harness/ours.js.
budget_seconds <- 2

read_input <- function() jsonlite::fromJSON(readLines(file("stdin"), warn = FALSE))

report <- function(run, units = 1) {
  times <- numeric()
  while (sum(times) < budget_seconds) {
    start <- Sys.time()
    answer <- run()
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }
  seconds <- sort(times)[(length(times) + 1) %/% 2] / units
  cat("\n", jsonlite::toJSON(list(seconds = seconds, answer = answer), auto_unbox = TRUE, digits = NA), "\n", sep = "")
}
