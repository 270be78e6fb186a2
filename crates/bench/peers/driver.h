// What every driver does with its peer. src/outside.rs describes the arguments and the output.
//
// A peer is made from the two responses, their length, the buffer size and one of its settings.
// `process` takes and gives one buffer of each side.

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <functional>
#include <memory>
#include <string>
#include <thread>
#include <vector>

constexpr double RATE = 48000;

inline std::vector<float> read_floats(const std::string &path) {
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    std::vector<float> samples(file.tellg() / sizeof(float));
    file.seekg(0).read(reinterpret_cast<char *>(samples.data()), samples.size() * sizeof(float));
    return samples;
}

inline double heap_bytes() { return mallinfo2().uordblks + mallinfo2().hblkhd; }

// Two inputs to several outputs, with a stereo peer for each output. It gives out the first output
// and the last.
template <class Peer>
struct OnePerOutput {
    std::vector<std::unique_ptr<Peer>> peers;
    std::vector<float> parts, others;
    size_t buffer;

    OnePerOutput(float **responses, size_t outputs, size_t taps, size_t buffer, int setting)
        : parts(2 * buffer), others(buffer), buffer(buffer) {
        for (size_t output = 0; output < outputs; output++)
            peers.push_back(std::make_unique<Peer>(responses + 2 * output, taps, buffer, setting));
    }

    void process(float **in, float **out, bool is_paced) {
        for (auto &peer : peers) {
            float *halves[] = {&parts[0], &parts[buffer]};
            peer->process(in, halves, is_paced);
            float *sum = peer == peers.front() ? out[0] : peer == peers.back() ? out[1] : others.data();
            std::transform(halves[0], halves[1], halves[1], sum, std::plus<float>());
        }
    }
};

// A peer with threads of its own has its callbacks timed at the pace of a sound card, over
// `paced_frames`. It is then called with `is_paced`, and must not wait for those threads.
template <class Make>
int measure(char **argv, size_t paths, const std::vector<int> &settings, size_t paced_frames, Make make) {
    using Clock = std::chrono::steady_clock;
    const std::string folder = argv[1];
    const size_t buffer = std::stoul(argv[2]), timed_frames = std::stoul(argv[3]);
    const int passes = std::stoi(argv[4]);
    int setting = std::stoi(argv[5]);
    auto response = read_floats(folder + "/response"), input = read_floats(folder + "/input");
    const size_t taps = response.size() / paths, frames = input.size() / 2;
    std::vector<float> output(input.size());
    std::vector<double> least((paced_frames ? paced_frames : timed_frames) / buffer, 1e9);

    std::vector<float *> responses;
    for (size_t path = 0; path < paths; path++) responses.push_back(&response[path * taps]);
    decltype(make(nullptr, 0, 0, 0)) peer;
    double bytes = 0;
    auto process = [&](size_t start, bool is_paced = false) {
        float *in[] = {&input[start], &input[frames + start]};
        float *out[] = {&output[start], &output[frames + start]};
        peer->process(in, out, is_paced);
    };
    auto fill = [&](int setting) {
        peer.reset();
        const double heap_before = heap_bytes();
        peer = make(responses.data(), taps, buffer, setting);
        for (size_t start = 0; start < frames; start += buffer) process(start);
        bytes = heap_bytes() - heap_before;
    };
    auto cpu_seconds = [&] {
        const clock_t start = clock();  // It counts all threads.
        for (size_t call = 0; call < timed_frames / buffer; call++) process(call % 8 * buffer);
        return double(clock() - start) / CLOCKS_PER_SEC;
    };

    if (setting == 0) {
        double best = 1e9;
        for (int candidate : settings) {
            fill(candidate);
            const double seconds = std::min(cpu_seconds(), cpu_seconds());
            if (seconds < best) best = seconds, setting = candidate;
        }
    }
    fill(setting);
    std::ofstream(folder + "/output", std::ios::binary)
        .write(reinterpret_cast<char *>(output.data()), output.size() * sizeof(float));

    double seconds = 1e9;
    for (int pass = 0; pass < passes; pass++) seconds = std::min(seconds, cpu_seconds());
    auto due = Clock::now();
    for (int pass = 0; pass < passes; pass++) {
        for (size_t call = 0; call < least.size(); call++) {
            due += std::chrono::nanoseconds(long(1e9 * buffer / RATE));
            if (paced_frames) std::this_thread::sleep_until(due);
            const auto start = Clock::now();
            process(call % 8 * buffer, paced_frames);
            least[call] = std::min(least[call], std::chrono::duration<double>(Clock::now() - start).count());
        }
    }
    std::printf("%g %g %g %d\n", seconds, *std::max_element(least.begin(), least.end()), bytes, setting);
    std::fflush(stdout);
    _exit(0);
}

// `Matrix` is made like `OnePerOutput`, for a peer that has a better way.
template <class Peer, class Matrix = OnePerOutput<Peer>>
int drive(char **argv, const std::vector<int> &settings, size_t paced_frames = 0) {
    const size_t paths = std::stoul(argv[6]);
    auto stereo = [](float **responses, size_t taps, size_t buffer, int setting) {
        return std::make_unique<Peer>(responses, taps, buffer, setting);
    };
    auto matrix = [=](float **responses, size_t taps, size_t buffer, int setting) {
        return std::make_unique<Matrix>(responses, paths / 2, taps, buffer, setting);
    };
    return paths == 2 ? measure(argv, paths, settings, paced_frames, stereo) : measure(argv, paths, settings, paced_frames, matrix);
}
