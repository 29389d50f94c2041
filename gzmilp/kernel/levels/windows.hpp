// What a stage has learnt about each range of peaks. The next stage starts from it, and so skips most of the halving.
#pragma once

#include <map>

#include "node.hpp"

namespace levels {

// A node to start a stage with. It ends where the next one begins.
struct Seed {
    Int low;
    std::shared_ptr<const Basis> basis;
    int bands = FIRST_BANDS;
};

class Windows {
  public:
    // Of a node that no branching rule has split off.
    void note(const Node& node) {
        if (node.low > node.high || known.size() >= MOST_WINDOWS) return;
        known[{node.low, -node.high}] = {node.value, {node.low, node.basis, node.bands}};
    }

    // By rising peak, the widest windows that have reached this value, and else the narrowest.
    std::vector<Seed> reaching(double value) const {
        std::vector<Seed> seeds;
        Int covered = -1;
        for (auto window = known.begin(); window != known.end(); ++window) {
            const auto [low, minus_high] = window->first;
            const auto next = std::next(window);
            const bool is_split = next != known.end() && next->first.first == low;
            if (low <= covered || (is_split && window->second.value < value)) continue;
            seeds.push_back(window->second.seed);
            covered = -minus_high;
        }
        return seeds;
    }

  private:
    struct Window {
        double value;
        Seed seed;
    };

    std::map<std::pair<Int, Int>, Window> known;  // by `low` and by falling `high`, so a window comes before its halves
};

}  // namespace levels
