"""Multiply by a field: the smallest program that uses the whole RSF layer."""

import time

from slantwave import rsf
from slantwave.common.machine.progress import track


@rsf.program
def main(par):
    gain = par.string("gain", "1")  # a number or a file
    label = par.string("label", None)  # names the values
    pause = par.float("pause", 0.0)  # seconds to wait after each panel
    copy = par.string("copy", None)  # a second output
    verb = par.bool("verb", None)  # show progress
    rsf.show_progress(verb)

    source = rsf.Input()
    z, x = source.leading(2)
    factor = rsf.field("gain", gain).sample(z.ascending().values, x.ascending().values)
    result = rsf.Output()
    outputs = [result, rsf.Output("copy")] if copy else [result]
    for output in outputs:
        output.start((z, x), source.further(2), keys={"label": label} if label else None)
    for panel in track(source.panels(2), source.size // (z.n * x.n), "panel"):
        for output in outputs:
            output.write(factor * panel)
        time.sleep(pause)


if __name__ == "__main__":
    main()
