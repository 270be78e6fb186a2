// zita-convolver with its worker threads. The setting is its largest partition.

#include <sched.h>
#include <zita-convolver.h>

#include "driver.h"

struct Zita {
    Convproc convolver;
    size_t buffer;

    Zita(float **responses, size_t taps, size_t buffer, int setting) : buffer(buffer) {
        convolver.set_options(Convproc::OPT_FFTW_MEASURE | Convproc::OPT_VECTOR_MODE | Convproc::OPT_LATE_CONTIN);
        if (convolver.configure(2, 2, taps, buffer, buffer, setting, 0.5f)) _exit(1);
        for (int side : {0, 1}) convolver.impdata_create(side, side, 1, responses[side], 0, taps);
        if (convolver.start_process(0, SCHED_OTHER)) _exit(1);
        usleep(100000);  // Until its threads are up, it does their work itself.
    }

    void process(float **in, float **out, bool is_paced) {
        for (int side : {0, 1}) std::copy_n(in[side], buffer, convolver.inpdata(side));
        convolver.process(!is_paced);
        for (int side : {0, 1}) std::copy_n(convolver.outdata(side), buffer, out[side]);
    }
};

int main(int, char **argv) { return drive<Zita>(argv, {Convproc::MAXPART}, Convproc::MAXPART); }
