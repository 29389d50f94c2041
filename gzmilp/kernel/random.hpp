// Random draws that are the same on every platform.
#pragma once

#include <cmath>

#include "problem.hpp"

class Random {
  public:
    explicit Random(std::uint64_t seed) : state(seed) {}

    int below(Int count) { return static_cast<int>((next() >> 32) * static_cast<std::uint64_t>(count) >> 32); }

    // Above 0, and at most 1.
    double uniform() { return static_cast<double>((next() >> 11) + 1) * 0x1p-53; }

    // From `least` to `most`, each order of magnitude equally often.
    double spread(double least, double most) { return least * std::pow(most / least, uniform()); }

    // The same in whole numbers, from 1 to `most`.
    Int amount(Int most) {
        if (most == 1) return 1;
        return std::min(most, static_cast<Int>(spread(1, static_cast<double>(most + 1))));
    }

  private:
    std::uint64_t state;

    // SplitMix64.
    std::uint64_t next() {
        state += 0x9e3779b97f4a7c15;
        std::uint64_t z = state;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }
};
