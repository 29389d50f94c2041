// A family's chain: its Pareto points in cells, and the stretches between those (models/levels.md, "Chains").
#pragma once

#include "outline.hpp"

namespace levels {

class Chain {
  public:
    const std::shared_ptr<const Outline> outline;
    std::vector<Cell> cells;  // the first is the empty set, and the last the whole family
    std::vector<Int> gains;   // each cell's `most_gain`, side by side for speed
    const Int setup_gain;     // of a batch on the front ramp

    // Each range of a from one of the rising `starts` up to the next gives a cell, if it has a point.
    Chain(const Family& given, std::shared_ptr<const Outline> known, const std::vector<Int>& starts)
        : outline(std::move(known)), setup_gain(given.setup_gain(0)), least(given.batch_needs(given.shortest)) {
        cells.push_back(Cell::at({0, 0}));
        for (int k = 0; k < length(starts); ++k) {
            const Int last = k + 1 < length(starts) ? starts[k + 1] - 1 : given.total[0];
            if (const std::optional<Cell> cell = outline->cell(starts[k], last)) cells.push_back(*cell);
        }
        cells.push_back(Cell::at(given.total));
        for (const Cell& cell : cells) {
            arrivals.push_back(given.batch_needs({cell.first, cell.first + cell.most_gain}));
            departures.push_back({cell.most_b - cell.most_gain, cell.most_b});
            gains.push_back(cell.most_gain);
        }
    }

    // The stretches between some of another chain's places, which rise. It has no cells of its own.
    Chain(const Chain& whole, const std::vector<int>& places) : setup_gain(whole.setup_gain), least(whole.least) {
        arrivals.reserve(places.size());
        departures.reserve(places.size());
        gains.reserve(places.size());
        for (int place : places) {
            arrivals.push_back(whole.arrivals[place]);
            departures.push_back(whole.departures[place]);
            gains.push_back(whole.gains[place]);
        }
    }

    // About `count` starts. They lie closer near the two ends, where the ramps are low.
    static std::vector<Int> first_starts(const Family& family, Int count) {
        const Int total = family.total[0];
        std::vector<Int> starts;
        for (Int start = 0; start <= total;) {
            starts.push_back(start);
            const Int from_end = std::min(start, total - start) + family.shortest[0] + total / 500;
            start += 1 + std::min(total, CHAIN_ENDS * from_end) / std::max<Int>(1, count / 2);
        }
        return starts;
    }

    int size() const { return length(gains); }

    // Those of a stretch before they are lifted. Both rise with `to` and fall with `from`.
    Pair bare_needs(int from, int to) const {
        return {arrivals[to][0] - departures[from][0], arrivals[to][1] - departures[from][1]};
    }

    // Then so is every stretch that starts earlier.
    bool too_long(int from, int to, Int cap) const {
        const Pair bare = bare_needs(from, to);
        return std::max(bare[0], bare[1]) > cap;
    }

    Pair needs(int from, int to) const { return lifted(bare_needs(from, to)); }

    // No batch needs less than its family's shortest job does.
    Pair lifted(const Pair& bare) const {
        const Int lift = std::max<Int>(0, std::max(least[0] - bare[0], least[1] - bare[1]));
        return {bare[0] + lift, bare[1] + lift};
    }

    // The cell of the jobs that take this long on machine 1, if they are neither none nor all.
    int place_of(Int a) const {
        const auto reached = [a](const Cell& cell) { return cell.first <= a; };
        return static_cast<int>(std::partition_point(cells.begin() + 1, cells.end() - 1, reached) - cells.begin()) - 1;
    }

  private:
    const Pair least;
    std::vector<Pair> arrivals, departures;
};

}  // namespace levels
