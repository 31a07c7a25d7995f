# Rscript glmmtmb.R TOWS: the seconds to fit the coverage index's model, with standard errors.
suppressMessages(library(glmmTMB))
tows <- transform(read.csv(commandArgs(trailingOnly = TRUE)[1]), year = factor(year), stratum = factor(stratum))
model <- count ~ 0 + stratum + year + (1 | year:stratum) + offset(log_area)
cat(system.time(glmmTMB(model, tows, nbinom2))[["elapsed"]])
