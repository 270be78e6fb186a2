// zita-convolver with its worker threads. The setting is its largest partition.

#include <sched.h>
#include <zita-convolver.h>

#include "driver.h"

struct Zita {
    Convproc convolver;
    size_t buffer, outputs;

    Zita(float **responses, size_t taps, size_t buffer, int setting) : Zita(responses, 2, taps, buffer, setting, false) {}

    // As one matrix, so that it transforms each input and output once.
    Zita(float **responses, size_t outputs, size_t taps, size_t buffer, int setting, bool is_full = true)
        : buffer(buffer), outputs(outputs) {
        convolver.set_options(Convproc::OPT_FFTW_MEASURE | Convproc::OPT_VECTOR_MODE | Convproc::OPT_LATE_CONTIN);
        if (convolver.configure(2, outputs, taps, buffer, buffer, setting, is_full ? 1.0f : 0.5f)) _exit(1);
        for (size_t path = 0; path < (is_full ? 2 * outputs : 2); path++)
            convolver.impdata_create(path % 2, is_full ? path / 2 : path, 1, responses[path], 0, taps);
        if (convolver.start_process(0, SCHED_OTHER)) _exit(1);
        usleep(100000);  // Until its threads are up, it does their work itself.
    }

    void process(float **in, float **out, bool is_paced) {
        for (int side : {0, 1}) std::copy_n(in[side], buffer, convolver.inpdata(side));
        convolver.process(!is_paced);
        for (int side : {0, 1}) std::copy_n(convolver.outdata(side * (outputs - 1)), buffer, out[side]);
    }
};

int main(int, char **argv) { return drive<Zita, Zita>(argv, {Convproc::MAXPART}, Convproc::MAXPART); }
