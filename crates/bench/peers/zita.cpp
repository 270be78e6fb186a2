// Drives zita-convolver in synchronous mode. src/outside.rs describes the arguments and the output.

#include <malloc.h>
#include <sched.h>
#include <unistd.h>
#include <zita-convolver.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

static std::vector<float> read_floats(const std::string &path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    std::vector<float> samples(file.tellg() / sizeof(float));
    file.seekg(0).read(reinterpret_cast<char *>(samples.data()), samples.size() * sizeof(float));
    return samples;
}

static double heap_bytes() { return mallinfo2().uordblks + mallinfo2().hblkhd; }

int main(int, char **argv) {
    const std::string folder = argv[1];
    const size_t buffer = std::stoul(argv[2]), timed_frames = std::stoul(argv[3]);
    const int passes = std::stoi(argv[4]);
    auto response = read_floats(folder + "/response"), input = read_floats(folder + "/input");
    const size_t taps = response.size() / 2, frames = input.size() / 2;
    std::vector<float> output(input.size());
    std::vector<double> least(timed_frames / buffer, 1e9);

    const double heap_before = heap_bytes();
    Convproc convolver;
    convolver.set_options(Convproc::OPT_FFTW_MEASURE | Convproc::OPT_VECTOR_MODE);
    if (convolver.configure(2, 2, taps, buffer, buffer, Convproc::MAXPART, 0.5f)) return 1;
    for (int side : {0, 1}) convolver.impdata_create(side, side, 1, &response[side * taps], 0, taps);
    if (convolver.start_process(0, SCHED_OTHER)) return 1;
    usleep(100000);  // Until its threads are up, it does their work itself.
    const double bytes = heap_bytes() - heap_before;

    auto process = [&](size_t start) {
        for (int side : {0, 1}) std::copy_n(&input[side * frames + start], buffer, convolver.inpdata(side));
        convolver.process(true);
        for (int side : {0, 1}) std::copy_n(convolver.outdata(side), buffer, &output[side * frames + start]);
    };
    for (size_t start = 0; start < frames; start += buffer) process(start);
    std::ofstream(folder + "/output", std::ios::binary)
        .write(reinterpret_cast<char *>(output.data()), output.size() * sizeof(float));

    double seconds = 1e9;
    for (int pass = 0; pass < passes; pass++) {
        const clock_t cpu_start = clock();  // It counts all threads.
        for (size_t call = 0; call < least.size(); call++) process(call % 8 * buffer);
        seconds = std::min(seconds, double(clock() - cpu_start) / CLOCKS_PER_SEC);
        for (size_t call = 0; call < least.size(); call++) {
            const auto start = std::chrono::steady_clock::now();
            process(call % 8 * buffer);
            const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
            least[call] = std::min(least[call], taken.count());
        }
    }
    std::printf("%g %g %g\n", seconds, *std::max_element(least.begin(), least.end()), bytes);
    std::fflush(stdout);
    _exit(0);
}
