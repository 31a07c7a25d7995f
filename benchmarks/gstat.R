# Rscript gstat.R TOWS [NODES]: the median seconds to krige at the nodes, or without them to cross-validate.
suppressMessages(library(gstat))
files <- commandArgs(trailingOnly = TRUE)
tows <- read.csv(files[1])
model <- vgm(psill = 0.91, "Sph", range = 44, nugget = 1.92)
if (length(files) > 1) {
  nodes <- read.csv(files[2])
  work <- function() krige(density ~ depth, ~ x + y, tows, nodes, model, nmax = 32, debug.level = 0)
} else {
  work <- function() krige.cv(density ~ depth, ~ x + y, tows, model = model, nmax = 32, verbose = FALSE)
}
first <- system.time(work())[["elapsed"]]
cat(median(replicate(if (first > 1) 3 else 15, system.time(work())[["elapsed"]])))
