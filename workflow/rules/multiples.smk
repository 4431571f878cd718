# The report's chapter on multiple removal, whose steps run with the others of time processing.

chapter, deliver, figures, logged, settings, timed = words_of("multiples")


plot(
    "multiples",
    "time_processing/plot_multiples",
    raw=work("prepare/line.npy"),
    flow=work("time_processing/flow.npz"),
)
