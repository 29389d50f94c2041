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
        for (const auto& [family, arc, batch, share] : used) {
            if (arc.side != side || arc.foot == arc.top) continue;
            changes.push_back({arc.foot, share});
            changes.push_back({arc.top, -share});
        }
        std::sort(changes.begin(), changes.end());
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

    double at(Int height) const {
        const auto reached = [height](const Bend& bend) { return bend.height <= height; };
        return (std::partition_point(bends.begin(), bends.end(), reached) - 1)->at(height);
    }
};

// The worst first. With a `width` above 1 they are bands.
inline std::vector<Breach> breaches(const Master& master, const std::vector<Master::Used>& used, Int top, Int width,
                                    double tolerance) {
    std::vector<Breach> found;
    for (int side : {0, 1}) {
        const Shortfall shortfall(master, used, side);
        if (width > 1)
            shortfall.add_bands(top, width, tolerance, found);
        else
            shortfall.add_points(top, tolerance, found);
    }
    std::stable_sort(found.begin(), found.end(), [](const Breach& p, const Breach& q) { return p.amount > q.amount; });
    return found;
}

}  // namespace levels
