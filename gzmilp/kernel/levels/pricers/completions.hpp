// The least that the flips from some place on must still cost, by one of a batch's two needs (models/levels.md,
// "Completions"). It is a knapsack's table, with the need in cells and the costs rounded down.
#pragma once

#include "../../processor.hpp"
#include "boxes.hpp"

namespace levels {

// Puts one piece of a row into the batch that some multipliers favour, or takes it out. It costs 0 or more.
struct Flip {
    Share change;
    Int cost;
    Forms shift;
};

// What a form's convex function, less its multiple, lies above its least.
class OwnCost {
  public:
    OwnCost(const std::vector<BatchBox::Corner>& corners, Int factor) {
        for (const auto& [value, cost] : corners) pieces.push_back({value, cost - Wide{factor} * value, 0});
        const auto cheaper = [](const Piece& p, const Piece& q) { return p.cost < q.cost; };
        const Piece lowest = *std::min_element(pieces.begin(), pieces.end(), cheaper);
        cheapest = lowest.value;
        for (Piece& piece : pieces) piece.cost -= lowest.cost;
        for (int k = 0; k + 1 < length(pieces); ++k) {
            const Int width = std::max<Int>(1, pieces[k + 1].value - pieces[k].value);
            pieces[k].slope = (pieces[k + 1].cost - pieces[k].cost) / width;  // without a remainder
        }
    }

    // The least from one value to another. Each question must lie above the last.
    Int between(Int from, Int to) {
        const Int value = std::clamp(cheapest, from, to);
        while (place + 1 < length(pieces) && pieces[place + 1].value <= value) ++place;
        const Piece& piece = pieces[place];
        return static_cast<Int>(std::min<Wide>(HUGE_TIME, piece.cost + piece.slope * (value - piece.value)));
    }

  private:
    struct Piece {
        Int value;  // at which it starts
        Wide cost, slope;
    };

    std::vector<Piece> pieces;
    Int cheapest = 0;
    int place = 0;
};

class Completions {
  public:
    Int effort = 0;

    // The form is a need, which stands at `first` before any flip. `range` has the values that it can afford.
    void build(const std::vector<Flip>& flips, int which, Int first, Pair range, Int budget, Int most_cells,
               OwnCost own_cost) {
        form = which;
        unit = budget / DEAR + 1;
        origins.assign(1, first);
        for (const Flip& flip : flips) origins.push_back(origins.back() + std::min<Int>(0, flip.shift[form]));
        const Int bare = origins.back(), span = std::max<Int>(0, range[1] - bare);
        for (bits = 0; span >> bits >= most_cells;) ++bits;
        cells = static_cast<int>(span >> bits) + 1;
        stride = (cells / LANES + 2) * LANES;
        table.resize(static_cast<std::size_t>(stride) * (flips.size() + 1));

        Cost* last = line(length(flips));
        std::fill_n(last, stride, DEAR);
        for (Int cell = std::max<Int>(0, range[0] - bare) >> bits; cell < cells && range[1] >= bare; ++cell) {
            const Int from = bare + (cell << bits), to = from + (Int{1} << bits) - 1;
            last[cell] = scaled(own_cost.between(std::max(from, range[0]), std::min(to, range[1])));
            effort += 6;
        }
        with_wide_loops([&]() WIDE_LOOPS {
            for (int place = length(flips) - 1; place >= 0; --place) fill(place, flips[place]);
        });
        effort += length(flips) * (stride / 6 + 20);
    }

    // With the form's own cost in the end.
    Int least_cost(int place, const Forms& at) const {
        const Int cell = (at[form] - origins[place]) >> bits;
        return unit * (cell < cells ? table[static_cast<std::size_t>(place) * stride + cell] : DEAR);
    }

  private:
    using Cost = std::int32_t;
    static constexpr int LANES = 8;
    static constexpr Cost DEAR = 1'000'000'000;  // is beyond the budget, and twice that still fits
    typedef Cost Lanes __attribute__((vector_size(32), aligned(4), may_alias));

    int form = 0, bits = 0, cells = 0, stride = 0;
    Int unit = 1;
    std::vector<Int> origins;  // for each place, the form's value if the batch holds none of the pieces before it
    std::vector<Cost> table;   // for each place, by the cell of what the pieces before it add

    Cost* line(int place) { return table.data() + static_cast<std::size_t>(place) * stride; }
    Cost scaled(Int cost) const { return static_cast<Cost>(std::min<Int>(DEAR, cost / unit)); }

    // A piece leads from a cell into one of two neighbours.
    WIDE_LOOPS void fill(int place, const Flip& flip) {
        const Int size = std::abs(flip.shift[form]);
        const Cost with = flip.change.count > 0 ? scaled(flip.cost) : 0, without = scaled(flip.cost) - with;
        const int near = static_cast<int>(std::min<Int>(cells, size >> bits));
        const int far = size >> bits << bits == size ? near : near + 1;
        const Cost* next = line(place + 1);
        Cost* own = line(place);
        const Lanes dear = Lanes{} + DEAR;
        for (int cell = 0; cell < stride; cell += LANES) {
            Lanes least = *reinterpret_cast<const Lanes*>(next + cell) + without;
            if (cell + near < cells) {
                const Lanes one = *reinterpret_cast<const Lanes*>(next + cell + near);
                const Lanes other = *reinterpret_cast<const Lanes*>(next + cell + far);
                const Lanes taken = (one < other ? one : other) + with;
                least = taken < least ? taken : least;
            }
            *reinterpret_cast<Lanes*>(own + cell) = least < dear ? least : dear;
        }
    }
};

}  // namespace levels
