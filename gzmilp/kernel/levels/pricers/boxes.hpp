// The boxes into which one family's batches are sorted under job prices (models/levels.md, "Boxes").
#pragma once

#include "../prices.hpp"

namespace levels {

// Four sums over a batch: its need on its own ramp; its top; its gain, or for a need below 0 its other need; its jobs.
enum Form { NEED, TOP, THIRD, JOB_COUNT, FORMS };
using Forms = std::array<Int, FORMS>;

// The batches of a ramp whose forms lie in some ranges. Their cost is a sum of convex functions of the forms.
struct BatchBox {
    struct Corner {
        Int value, cost;
    };

    int side = 0;
    bool sunk = false;                               // whether the need is below 0, so that the foot is 0
    Int base = 0;                                    // the part of the cost that no form changes
    Int rebates = 0;                                 // no batch gets more back from the job tolls
    std::array<std::vector<Corner>, FORMS> corners;  // between which a form's function is linear

    Int least(int form) const { return corners[form].front().value; }
    Int most(int form) const { return corners[form].back().value; }

    Forms forms_of(const Pair& needs, Int jobs) const {
        const Int own = needs[side], other = needs[1 - side];
        return sunk ? Forms{own, other - own, other, jobs} : Forms{own, other, other - own, jobs};
    }

    Pair needs_of(const Forms& forms) const {
        const Int other = forms[sunk ? THIRD : TOP];
        return side ? Pair{other, forms[NEED]} : Pair{forms[NEED], other};
    }
};

// Every batch under the cap lies in one box.
class Boxes {
  public:
    Boxes(const Family& given, int which, const Prices& weights)
        : family(given), index(which), prices(weights), tariff(given, which, weights) {}

    // Those of one ramp come by rising foot.
    template <class Visit>
    void each(int side, Visit visit) {
        const Pair least = family.batch_needs(family.shortest), whole = family.batch_needs(family.total);
        const Int most_other = std::min(prices.cap, whole[1 - side]), most_gain = family.most_gain(side);
        const std::vector<Int> feet = borders(side, 0), tops = borders(side, 1);
        box.side = side;
        for (int foot = -1; foot + 1 < length(feet); ++foot) {
            box.sunk = foot < 0;
            const Int first = box.sunk ? least[side] : std::max(least[side], feet[foot]);
            const Int last = std::min({feet[foot + 1] - 1, whole[side], most_other});
            const Pair gain{side, most_gain};
            const Pair other{std::max(first + side, least[1 - side]), std::min(most_other, last + most_gain)};
            const Pair &height = box.sunk ? gain : other, &third = box.sunk ? other : gain;
            if (first > last || third[0] > third[1]) continue;
            for (int top = 0; top + 1 < length(tops); ++top) {
                const Pair own{std::max(tops[top], height[0]), std::min(tops[top + 1] - 1, height[1])};
                if (own[0] > own[1]) continue;
                shape({first, last}, own, third);
                visit(box);
            }
        }
    }

  private:
    const Family& family;
    const int index;
    const Prices& prices;
    const Tariff tariff;
    BatchBox box;

    // The heights at which a new range of feet (end 0) or of tops (end 1) begins. -H(foot) is concave, so a range of
    // feet also ends at each level.
    std::vector<Int> borders(int side, int end) const {
        std::vector<Int> heights{0, HUGE_TIME};
        for (const auto* tolls : {&prices.tolls[index], &prices.job_tolls[index]})
            for (const Prices::Toll& toll : *tolls) {
                if (toll.region.end != end || toll.region.side == 1 - side) continue;
                heights.push_back(toll.region.least);
                heights.push_back(std::min(HUGE_TIME, toll.region.most + 1));
            }
        const std::vector<Int>& kinks = prices.potential[side].kinks();
        if (end == 0) heights.insert(heights.end(), kinks.begin(), kinks.end());
        std::sort(heights.begin(), heights.end());
        heights.erase(std::unique(heights.begin(), heights.end()), heights.end());
        return heights;
    }

    void shape(const Pair& needs, const Pair& tops, const Pair& third) {
        const Potential& potential = prices.potential[box.side];
        const Pair feet{std::max<Int>(0, needs[0]), std::max<Int>(0, needs[1])};
        box.corners[NEED] = {{needs[0], -potential(feet[0])}, {needs[1], -potential(feet[1])}};
        box.corners[THIRD] = {{third[0], 0}, {third[1], 0}};
        box.corners[JOB_COUNT] = {{1, 0}, {family.max_size, 0}};
        std::vector<BatchBox::Corner>& corners = box.corners[TOP];
        corners = {{tops[0], potential(tops[0])}};
        const std::vector<Int>& kinks = potential.kinks();
        auto kink = std::upper_bound(kinks.begin(), kinks.end(), tops[0]);
        for (; kink != kinks.end() && *kink < tops[1]; ++kink) corners.push_back({*kink, potential(*kink)});
        corners.push_back({tops[1], potential(tops[1])});

        box.rebates = 0;
        for (const auto& [region, amount] : prices.job_tolls[index])
            if (region.holds(box.side, feet[0], tops[0])) box.rebates += std::min<Int>(0, amount);
        box.base = tariff.at(box.side, feet[0], tops[0]) + potential(feet[0]) - potential(tops[0]) + box.rebates;
    }
};

}  // namespace levels
