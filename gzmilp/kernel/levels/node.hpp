// A node of the level bound's tree: the schedules with a peak in a window that keep some branches.
#pragma once

#include "pricer.hpp"

namespace levels {

// Where a master program left off.
struct Basis {
    std::vector<Level> levels;       // the tight ones above 0
    std::array<bool, 2> loose{};     // whether level 0 is not tight
    std::vector<int> branches;       // the tight ones
    std::vector<ColumnRef> columns;  // the basic ones, and then the most promising
    int basic = 0;
};

// What the checker needs to know of a node. A run keeps these only if it is to write a certificate.
struct Logged {
    Int bound = 0;  // the node's own, from `duals`
    Duals duals;
    std::vector<Quote> quotes;  // for each family
    std::vector<int> counted;   // the families whose fewest batches became branches here
    bool narrows = false;
    Split split{};
    std::array<std::shared_ptr<Logged>, 2> children{};

    // What its weights take the checker, in the units of a quote's work.
    Int work() const {
        Int sum = 0;
        for (const Quote& quote : quotes) sum += quote.work + 200 + 2 * length(duals.levels);
        return narrows ? 3 * sum : sum;
    }
};

// Every family priced under one set of weights.
struct Round {
    std::shared_ptr<const Prices> prices;
    Wide sum = 0;
    std::vector<Quote> quotes;

    double value() const { return static_cast<double>(sum) / static_cast<double>(prices->weight); }
    Wide margin(Int target) const { return Wide{target} * prices->weight - sum; }
};

struct Node {
    Int low = 0, high = 0;
    std::vector<Branch> branches;
    std::vector<PricerRef> pricers;
    std::shared_ptr<const Basis> basis;
    int bands = FIRST_BANDS;   // about as many cover a ramp
    double band_gain = 1e300;  // what their last doubling gained, made larger with age
    double row_gain = 1e300;   // likewise for the last rows that jobs got, as a share of the gap
    Int round_effort = 0;      // of its last round of pricing
    bool branched = false;     // whether a branching rule has split it off, or one of its ancestors
    bool evaluated = false;
    double slack = 0;                // what a hurried evaluation may have left to gain; 0 if that is no more than usual
    bool unpriced = false;           // whether its evaluation stopped before any pricing, since it must be split anyway
    bool precise = false;            // whether its evaluation runs to the end, as it must before it is set aside
    Int bound = 0;                   // on the makespan of its schedules
    double value = 0;                // the same, before it is rounded up
    double narrowed_margin = 1e300;  // when the pricers were last narrowed
    std::shared_ptr<Logged> step;
    std::shared_ptr<const Round> round;  // its best, if its batches may be asked for

    // A count nearer to a whole number is one. With long times even a small fraction is worth whole units.
    double least_fraction() const { return precise ? 1e-7 : 1e-3; }

    bool is_narrow() const { return high - low <= high / 8 + 1; }

    // Of its pricers that answer the question with yes.
    int count(bool (Pricer::*question)() const) const {
        const auto says_yes = [question](const PricerRef& pricer) { return ((*pricer).*question)(); };
        return static_cast<int>(std::count_if(pricers.begin(), pricers.end(), says_yes));
    }

    Node child(const Split& split, bool above) const {
        Node made = *this;
        made.round = nullptr;
        if (split.region)
            made.branches.push_back(split.branch(above));
        else if (above)
            made.low = split.at + 1;
        else
            made.high = split.at;
        made.branched |= split.region != nullptr;
        made.band_gain = BANDS_AGEING * std::max(band_gain, 0.0);
        made.row_gain = std::max(row_gain, 0.0) + ROWS_AGEING;
        made.precise = !split.region && split.at == high;
        if (step) made.step = std::make_shared<Logged>();
        return made;
    }
};

}  // namespace levels
