// Random draws that are the same on every platform.
#pragma once

#include <cmath>
#include <cstring>

#include "problem.hpp"

class Random {
  public:
    explicit Random(std::uint64_t seed) : state(seed) {}

    int below(Int count) { return static_cast<int>((next() >> 32) * static_cast<std::uint64_t>(count) >> 32); }

    // Above 0, and at most 1.
    double uniform() { return static_cast<double>((next() >> 11) + 1) * 0x1p-53; }

    // From `least` to `most`, each order of magnitude equally often.
    double spread(double least, double most) { return least * std::pow(most / least, uniform()); }

    // About the same in whole numbers, from 1 to `most`. The bits of a double grow nearly as its logarithm does.
    Int amount(Int most) {
        if (most == 1) return 1;
        const Int one = copied<Int>(1.0);
        const double range = static_cast<double>(copied<Int>(static_cast<double>(most + 1)) - one);
        return std::min(most, static_cast<Int>(copied<double>(one + static_cast<Int>(range * uniform()))));
    }

  private:
    std::uint64_t state;

    template <class To, class From>
    static To copied(From bits) {
        To value;
        std::memcpy(&value, &bits, sizeof value);
        return value;
    }

    // SplitMix64.
    std::uint64_t next() {
        state += 0x9e3779b97f4a7c15;
        std::uint64_t z = state;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
        z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }
};
