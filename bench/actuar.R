# Poisson(100) x lognormal(0, 2) with the R package actuar. Prints a figure and the seconds of the work alone.
#   Rscript actuar.R panjer POINTS STEP    the distribution function at the last point, by Panjer's recursion
#   Rscript actuar.R simulate TRIALS       the mean of simulated totals
suppressMessages(library(actuar))
arguments <- commandArgs(trailingOnly = TRUE)
size <- as.numeric(arguments[2])
if (arguments[1] == "panjer") {
  step <- as.numeric(arguments[3])
  claim <- discretize(plnorm(x, 0, 2), from = 0, to = size * step, step = step, method = "unbiased", lev = levlnorm(x, 0, 2))
  seconds <- system.time(law <- suppressWarnings(
    aggregateDist("recursive", model.freq = "poisson", model.sev = claim, lambda = 100, x.scale = step, maxit = size - 1, tol = 0)))
  figure <- law((size - 1) * step)
} else {
  seconds <- system.time(figure <- mean(rcomppois(size, 100, rlnorm(0, 2))))
}
cat(format(figure, digits = 12), seconds[["elapsed"]], "\n")
