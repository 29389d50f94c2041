// The level inequalities that the master's solution breaks (models/levels.md, "The master").
#pragma once

#include "master.hpp"

namespace levels {

struct Breach {
    double amount;
    Level level;
};

// By how much one ramp of the solution falls short of each height.
class Shortfall {
  public:
    Shortfall(const Master& master, const std::vector<Master::Used>& used, int ramp) : side(ramp) {
        std::vector<std::pair<Int, double>> changes;
        changes.reserve(2 * used.size());
        for (const auto& [family, arc, batch, share] : used) {
            if (arc.side != side || arc.foot == arc.top) continue;
            changes.push_back({arc.foot, share});
            changes.push_back({arc.top, -share});
        }
        sort_by_height(changes);
        bends.reserve(changes.size() + 1);
        bends.push_back({0, -master.start(side), 1});
        for (const auto& [height, share] : changes)
            bends.push_back({height, bends.back().at(height), bends.back().slope - share});
    }

    // The most at any height above `from` and up to `to`.
    double worst(Int from, Int to) const {
        double most = at(to);
        for (const Bend& bend : bends)
            if (from < bend.height && bend.height < to) most = std::max(most, bend.amount);
        return most;
    }

    // Single levels up to `top`: the worst of each stretch of heights that is broken by more than the tolerance.
    void add_points(Int top, double tolerance, std::vector<Breach>& found) const {
        Breach worst{tolerance, {-1, 0}};
        for (int k = 1; k <= length(bends); ++k) {
            const Int height = k < length(bends) ? std::min(top, bends[k].height) : top;
            const double amount = bends[k - 1].at(height);
            if (amount > worst.amount) worst = {amount, {side, height}};
            if (worst.level.side >= 0 && (amount < worst.amount / 2 || height == top)) {
                found.push_back(worst);
                worst = {std::max(tolerance, amount), {-1, 0}};
            }
            if (height == top) break;
        }
    }

    // The level at `top`, and the bands below it that are broken on average. A band is `width` high, a power of two.
    void add_bands(Int top, Int width, double tolerance, std::vector<Breach>& found) const {
        if (at(top) > tolerance) found.push_back({at(top), {side, top}});
        Level band{side, 0, static_cast<int>(std::min(width, LEVELS_A_BAND)), 0};
        while (Int{band.parts} << band.shift < width) ++band.shift;
        for (Int height = width; width <= top && height < top + width; height += width) {
            band.height = std::min(height, top);
            double sum = 0;
            for (int part = 0; part < band.parts; ++part) sum += at(band.height_of(part));
            if (sum > tolerance * band.parts) found.push_back({sum / band.parts, band});
        }
    }

  private:
    struct Bend {
        Int height;
        double amount, slope;  // at the height, and above it

        double at(Int other) const { return amount + slope * static_cast<double>(other - height); }
    };

    const int side;
    std::vector<Bend> bends;

    // Into buckets first, after which few are out of order. Comparisons would mostly be mispredicted.
    static void sort_by_height(std::vector<std::pair<Int, double>>& changes) {
        Int highest = 0;
        for (const auto& [height, share] : changes) highest = std::max(highest, height);
        int shift = 0;
        while (highest >> shift > 4 * length(changes)) ++shift;
        std::vector<int> places((highest >> shift) + 2);
        for (const auto& [height, share] : changes) ++places[(height >> shift) + 1];
        std::partial_sum(places.begin(), places.end(), places.begin());
        std::vector<std::pair<Int, double>> sorted(changes.size());
        for (const auto& change : changes) sorted[places[change.first >> shift]++] = change;
        for (int next = 1; next < length(sorted); ++next)
            for (int k = next; k > 0 && sorted[k].first < sorted[k - 1].first; --k) std::swap(sorted[k], sorted[k - 1]);
        changes.swap(sorted);
    }

    double at(Int height) const {
        const auto reached = [height](const Bend& bend) { return bend.height <= height; };
        return (std::partition_point(bends.begin(), bends.end(), reached) - 1)->at(height);
    }
};

// The master's solution, and what its two ramps lack.
struct Solution {
    std::vector<Master::Used> used;
    std::array<Shortfall, 2> ramps;

    explicit Solution(const Master& master)
        : used(master.support()), ramps{Shortfall(master, used, 0), Shortfall(master, used, 1)} {}

    // The worst first. With a `width` above 1 they are bands.
    std::vector<Breach> breaches(Int top, Int width, double tolerance) const {
        std::vector<Breach> found;
        for (const Shortfall& ramp : ramps) {
            if (width > 1)
                ramp.add_bands(top, width, tolerance, found);
            else
                ramp.add_points(top, tolerance, found);
        }
        const auto worse = [](const Breach& p, const Breach& q) { return p.amount > q.amount; };
        std::stable_sort(found.begin(), found.end(), worse);
        return found;
    }
};

}  // namespace levels
