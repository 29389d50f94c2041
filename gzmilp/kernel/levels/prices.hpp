// What a batch costs under given weights (models/levels.md, "Prices"). It is all integer arithmetic, so the bound is
// valid whatever the weights are.
#pragma once

#include "column.hpp"

namespace levels {

struct Duals {
    std::vector<std::pair<Level, Int>> levels;
    std::vector<std::pair<int, Int>> branches;  // by their place on the path from the root
    std::vector<std::vector<Int>> rows;         // for each family, the prices of its rows in the master
};

// H(x) = the sum over a ramp's levels of weight * max(0, height - x), for x >= 0.
class Potential {
  public:
    Potential(const Duals& duals, int side) {
        for (const auto& [level, weight] : duals.levels) {
            if (level.side != side) continue;
            for (int part = 0; part < level.parts; ++part)
                pieces.push_back({level.height_of(part), level.height_of(part) * weight, weight});
        }
        std::sort(pieces.begin(), pieces.end(), [](const Piece& p, const Piece& q) { return p.height < q.height; });
        for (const Piece& piece : pieces) heights.push_back(piece.height);
        last = pieces.empty() ? 0 : pieces.back().height;
        pieces.push_back({HUGE_TIME, 0, 0});
        for (int k = length(pieces) - 2; k >= 0; --k) {
            pieces[k].base += pieces[k + 1].base;
            pieces[k].slope += pieces[k + 1].slope;
        }
        while (last >> shift > CELLS) ++shift;
        first.resize((last >> shift) + 1);
        int piece = 0;
        for (int cell = 0; cell < length(first); ++cell) {
            while (pieces[piece].height <= Int{cell} << shift) ++piece;
            first[cell] = piece;
        }
    }

    Int weight() const { return pieces[0].slope; }

    const std::vector<Int>& kinks() const { return heights; }

    // Of the levels above x. It is the rate at which H falls there.
    Int weight_above(Int x) const { return piece_at(std::min(x, last)).slope; }

    Int operator()(Int x) const {
        x = std::min(x, last);
        const Piece& piece = piece_at(x);
        return piece.base - piece.slope * x;
    }

  private:
    static constexpr Int CELLS = 1000;
    struct Piece {
        Int height, base, slope;  // H is base - slope * x up to the height
    };

    std::vector<Piece> pieces;
    std::vector<Int> heights;
    std::vector<int> first;  // cell -> the first piece that ends above its start
    Int last = 0;
    int shift = 0;

    const Piece& piece_at(Int x) const {
        const Piece* piece = &pieces[first[x >> shift]];
        while (piece->height <= x) ++piece;
        return *piece;
    }
};

// How a family's batches are searched for under job prices.
struct Patience {
    Int nodes = 0;                  // the most for all boxes
    Int plain_nodes = PLAIN_NODES;  // for a box, before its completions are built
    Int cells = COMPLETION_CELLS;   // of those
};

struct Prices {
    struct Toll {
        Region region;
        Int amount;
    };

    const Duals duals;
    const Int cap;  // on every need
    const std::array<Potential, 2> potential;
    const Int weight;        // of all levels, which is the unit of every cost
    Wide constant = 0;       // the bound's part that no batch changes
    Int target = HUGE_TIME;  // no schedule of interest has a higher makespan
    Patience patience;
    Int tolerance = 0;                                // by which a family's cost may be understated
    std::vector<std::vector<Toll>> tolls, job_tolls;  // for each family; the second kind asks which jobs a batch holds

    Prices(const Problem& problem, Duals given, const std::vector<Branch>& path, Int most_need)
        : duals(std::move(given)),
          cap(most_need),
          potential{Potential(duals, 0), Potential(duals, 1)},
          weight(potential[0].weight() + potential[1].weight()),
          tolls(problem.families.size()),
          job_tolls(problem.families.size()) {
        for (const auto& [level, units] : duals.levels)
            constant += Wide{units} * (level.above(0) + level.parts * problem.job_load[1 - level.side]);
        for (const auto& [place, units] : duals.branches) {
            const auto& [region, sign, count] = path[place];
            constant += Wide{units} * sign * count;
            (region.jobs.empty() ? tolls : job_tolls)[region.family].push_back({region, -sign * units});
        }
    }

    // A column must cost this much less than its rows' prices to be worth adding.
    Int noise() const { return weight / 100'000; }

    // By how much the bound rises for each unit by which the batch and those above it need more. A little is always
    // counted, for the price of the peak.
    double reach(const Arc& arc) const {
        return LEAST_REACH + share(potential[arc.side].weight_above(std::min(arc.foot, cap - cap / 8)));
    }

    double share(Int part) const { return static_cast<double>(part) / static_cast<double>(weight); }

    Int job_toll(int family, const Arc& arc, const std::vector<Share>& jobs) const {
        Int sum = 0;
        for (const auto& [region, amount] : job_tolls[family])
            sum += region.holds(arc) && region.is_within(jobs) ? amount : 0;
        return sum;
    }
};

// What one family's batches cost, apart from job tolls; HUGE_TIME above the cap.
class Tariff {
  public:
    // No batch of some kind costs less than this. If they all stand on one ramp, each unit of gain that one of them
    // lacks to the most adds the rate.
    struct Floor {
        Int cost, rate;
        int side;
    };

    const Int cap;
    Int effort = 0;

    // With enough questions to come it pays to tabulate: on either ramp a cost is a sum of functions of the two needs.
    Tariff(const Family& family, int index, const Prices& given, Int questions = 0)
        : cap(given.cap),
          prices(given),
          setups(given.potential[0].weight() * family.setup[1] + given.potential[1].weight() * family.setup[0]) {
        for (const Prices::Toll& toll : given.tolls[index]) {
            if (toll.region.holds_all())
                setups += toll.amount;
            else
                tolls.push_back(toll);
        }
        const Pair whole = family.batch_needs(family.total);
        span = std::max<Int>(0, std::min(cap, std::max(whole[0], whole[1]))) + 1;
        if (questions < QUESTIONS_A_HEIGHT * span || span > MOST_TABLED) return;
        least_tabled = 0;
        effort = span * (6 + length(tolls));
        table.resize(4 * span);
        for (int side : {0, 1})
            for (int end : {0, 1}) {
                Int* line = &table[(2 * side + (side ^ end)) * span];
                for (Int x = 0; x < span; ++x)
                    line[x] = end ? setups + prices.potential[side](x) : -prices.potential[side](x);
                for (const auto& [region, amount] : tolls)
                    if (region.end == end && region.side != 1 - side)
                        for (Int x = region.least; x <= std::min(region.most, span - 1); ++x) line[x] += amount;
            }
    }

    // Whatever the cap.
    Int at(int side, Int foot, Int top) const {
        Int sum = setups - prices.potential[side](foot) + prices.potential[side](top);
        for (const auto& [region, amount] : tolls) sum += region.holds(side, foot, top) ? amount : 0;
        return sum;
    }

    Int operator()(const Arc& arc) const { return arc.tall > cap ? HUGE_TIME : at(arc.side, arc.foot, arc.top); }

    Int operator()(const Pair& needs) const {
        if (std::min(needs[0], needs[1]) < least_tabled || std::max(needs[0], needs[1]) >= span)
            return (*this)(Arc(needs));
        const Int* lines = table.data() + (needs[0] > needs[1] ? 2 * span : 0);
        return lines[needs[0]] + lines[span + needs[1]];
    }

    // Of the batches with at least these needs, that gain at most this much on each ramp. H is convex.
    Floor at_least(const Pair& needs, const Pair& gains) const {
        const bool front = gains[0] >= 0;
        const bool back = gains[1] > 0;
        if (front != back) return at_least(back, needs[back], gains[back]);
        return {std::min(at_least(0, needs[0], gains[0]).cost, at_least(1, needs[1], gains[1]).cost), 0, 0};
    }

    // The effort of one question.
    Int rate() const { return table.empty() ? 4 : 1; }

  private:
    const Prices& prices;
    Int setups;                       // with the tolls on all batches
    std::vector<Prices::Toll> tolls;  // the others
    Int span, least_tabled = HUGE_TIME;
    std::vector<Int> table;

    Floor at_least(int side, Int need, Int gain) const {
        const Potential& potential = prices.potential[side];
        const Int foot = std::max<Int>(0, need);
        const Int top = foot + std::max<Int>(0, gain);
        Int cost = setups - potential(foot) + potential(top);
        for (const auto& [region, amount] : tolls)
            if (amount < 0 && region.side != 1 - side && foot <= region.most) cost += amount;
        return {cost, potential.weight_above(top), side};
    }
};

}  // namespace levels
