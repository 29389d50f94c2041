// Simulated annealing over orders of families (models/search.md, "Orders"). A cycle aims a little below the least
// makespan that it has met, and lessens what the batches lack for that.
#pragma once

#include "../random.hpp"
#include "decoder.hpp"

namespace search {

class OrderSearch {
  public:
    static constexpr double MOVES_AN_ENTRY = 100;  // in a cycle of the usual length

    // Its entries, with a few more for what every move costs.
    static double weight_of(const Sequence& sequence) { return 10 + sequence.size(); }

    OrderSearch(const Problem& given, Decoder& shared, Random& draws, Filling kind)
        : problem(given), decoder(shared), random(draws), filling(kind) {}

    bool idle() const { return moves_left == 0; }

    // The best order of the cycle, and the least makespan that it meets.
    const Sequence& best() const { return leader; }
    Int best_makespan() const { return met; }

    // `near` is about the makespan that the order meets, and `scale` a typical setup.
    void begin(Sequence start, Int near, double scale, Int moves) {
        constexpr double LEAST_MARGIN = 0.05;  // setups
        constexpr double MOST_MARGIN = 1;
        constexpr double LEAST_HEAT = 0.04;
        constexpr double MOST_HEAT = 0.3;
        constexpr double LAST_HEAT = 0.015;
        current = std::move(start);
        margin = 1 + static_cast<Int>(scale * random.spread(LEAST_MARGIN, MOST_MARGIN));
        heat = random.spread(LEAST_HEAT, MOST_HEAT);
        const double share = heat_share(moves);
        cooling = std::pow(LAST_HEAT / heat, 1 / static_cast<double>(moves));
        heat *= share;
        moves_left = moves;
        lead_with_current(near);
    }

    // Goes on until the decoder's effort has reached `limit`.
    void run(Int limit) {
        for (; moves_left > 0 && decoder.effort < limit; --moves_left) {
            heat *= cooling;
            trial = current;
            change(trial);
            decoder.effort += 60 + trial.size() / 4;
            const double cutoff = (lack + first_lack) * std::pow(random.uniform(), -heat) - first_lack;
            const double found = decoder.shortfall(trial, met - margin, filling, cutoff);
            if (found > cutoff) continue;
            std::swap(current, trial);
            const bool promising = found != lack && found < 1.5 * first_lack;
            lack = found;
            if (lack <= 0 || (promising && meets(current, met - 1, filling))) lead_with_current(met - 1);
        }
    }

    // A low makespan that the order meets, sought outwards from `near`. More slack can spoil a filling, so a lower one
    // may be missed.
    Int least_makespan(const Sequence& sequence, Int near, Filling kind) {
        Int high = near, low = near - 1, step = std::max<Int>(1, margin / 8);
        if (meets(sequence, near, kind)) {
            for (; meets(sequence, low, kind); step *= 4) {
                high = low;
                low -= step;
            }
        } else {
            do {
                low = high;
                high += step;
                step *= 4;
            } while (!meets(sequence, high, kind));
        }
        while (high - low > 1) {
            const Int middle = (low + high) / 2;
            if (meets(sequence, middle, kind))
                high = middle;
            else
                low = middle;
        }
        return high;
    }

  private:
    struct Place {
        int side, position;
    };

    const Problem& problem;
    Decoder& decoder;
    Random& random;
    const Filling filling;
    Sequence current, trial, leader;
    Int met = HUGE_TIME, margin = 1, moves_left = 0;
    double lack = 0, first_lack = 0;  // of the current order, and of the leader
    double heat = 0, cooling = 1;     // the heat is a share of the lack, so it needs no unit

    // A cycle with few moves for each entry, or with very many entries, could not undo what the full heat spoils.
    double heat_share(Int moves) const {
        constexpr double MANY_ENTRIES = 1000;
        const double entries = weight_of(current);
        const double length_share = static_cast<double>(moves) / (MOVES_AN_ENTRY * entries);
        return std::min(1.0, length_share * std::min(1.0, MANY_ENTRIES / entries));
    }

    bool meets(const Sequence& sequence, Int makespan, Filling kind) {
        return decoder.shortfall(sequence, makespan, kind, 0) <= 0;
    }

    void lead_with_current(Int near) {
        leader = current;
        met = least_makespan(current, near, filling);
        lack = decoder.shortfall(current, met - margin, filling);
        first_lack = lack;
    }

    Place any_place(const Sequence& sequence) {
        const int position = random.below(sequence.size()), front = length(sequence.ramps[0]);
        return position < front ? Place{0, position} : Place{1, position - front};
    }

    int any_family() { return random.below(length(problem.families)); }

    void insert_anywhere(Sequence& sequence, const Sequence::Entry& entry) {
        auto& ramp = sequence.ramps[random.below(2)];
        ramp.insert(ramp.begin() + random.below(length(ramp) + 1), entry);
    }

    // To or with an entry nearby on its ramp.
    void shift(std::vector<Sequence::Entry>& ramp, int position, bool swaps) {
        const int distance = static_cast<int>(random.amount(length(ramp)));
        const int other = std::clamp(position + (random.below(2) ? distance : -distance), 0, length(ramp) - 1);
        const Sequence::Entry entry = ramp[position];
        if (swaps) return std::swap(ramp[position], ramp[other]);
        ramp.erase(ramp.begin() + position);
        ramp.insert(ramp.begin() + other, entry);
    }

    // Each kind of move is drawn if the draw lies below its number. Only whole jobs have a lead.
    enum Move {
        ADD = 10,
        REPLACE = 17,
        DROP = 27,
        MOVE_FAR = 32,
        TOGGLE = 35,
        RENAME = 50,
        SWAP_FAR = 60,
        SWAP = 80,
        MOVE = 100,
        LEAD = 130
    };

    void change(Sequence& sequence) {
        const int draw = random.below(filling == Filling::FLUID ? MOVE : LEAD);
        if (draw < ADD || !sequence.size()) return insert_anywhere(sequence, {any_family(), random.below(2) > 0});
        const auto [side, position] = any_place(sequence);
        auto& ramp = sequence.ramps[side];
        const Sequence::Entry old = ramp[position];
        if (draw < MOVE_FAR) {
            ramp.erase(ramp.begin() + position);
            if (draw < REPLACE) insert_anywhere(sequence, {any_family()});
            if (draw >= DROP) insert_anywhere(sequence, old);
        } else if (draw < TOGGLE) {
            ramp[position].brimful = !old.brimful;
        } else if (draw < RENAME) {
            ramp[position].family = any_family();
        } else if (draw < SWAP_FAR) {
            const Place other = any_place(sequence);
            std::swap(ramp[position], sequence.ramps[other.side][other.position]);
        } else if (draw < MOVE) {
            shift(ramp, position, draw < SWAP);
        } else {
            ramp[position].lead = random.below(4) ? random.below(1 << 30) : -1;
        }
    }
};

}  // namespace search
