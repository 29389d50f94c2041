// What __init__.py calls.
#pragma once

#include "../wire.hpp"
#include "explorer.hpp"

namespace levels {

template <class Item>
std::vector<Item> chosen(const std::vector<Item>& items, Int mask) {
    std::vector<Item> some;
    for (int k = 0; k < length(items); ++k)
        if (mask >> k & 1) some.push_back(items[k]);
    return some;
}

struct Session : ::Session {
    Explorer explorer;

    explicit Session(Reader& in) : ::Session(in), explorer(search_for(in)) {}
    Int effort() const override { return explorer.effort; }

  private:
    // That of another session, or a new one. Any of the exact pricers may be asked for as a first one.
    std::shared_ptr<LevelSearch> search_for(Reader& in) const {
        if (const auto* other = reinterpret_cast<const ::Session*>(in.number()))
            return static_cast<const Session*>(other)->explorer.search;
        LevelSearch::Settings settings{in.number() != 0, chosen(FIRST_PRICERS, in.number()), {}, {}};
        if (settings.first_pricers.empty()) settings.first_pricers = {EXACT_PRICERS.back()};
        settings.exact_pricers = chosen(EXACT_PRICERS, in.number());
        settings.rules = chosen(BRANCHING_RULES, in.number());
        return std::make_shared<LevelSearch>(problem, std::move(settings));
    }
};

OPEN(levels)

CALL(levels, run) {
    const Int makespan = in.number(), budget = in.number();
    session.explorer.run(makespan, budget);
    LevelSearch& search = *session.explorer.search;
    const std::lock_guard lock(search.mutex);
    out.number(search.state()), out.number(search.bound);
    out.plan(session.explorer.best), out.plan(session.explorer.start);
}

// The nodes set aside, if no others are left: window, bound, tight levels, and their batches unless these cannot be
// listed or are too many.
CALL(levels, windows) {
    const Int most = in.number();
    LevelSearch& search = *session.explorer.search;
    const std::lock_guard lock(search.mutex);
    const bool done = search.stage && search.stage->exhausted();
    out.number(done ? length(search.stage->aside) : 0);
    if (!done) return;
    for (const Node& node : search.stage->aside) {
        out.number(node.low), out.number(node.bound), out.number(length(node.basis->levels));
        for (const Level& level : node.basis->levels) out.number(level.side), out.number(level.height);
        Listing listing{most, {}, {}};
        const auto listed = [&](const PricerRef& pricer) { return pricer->list(node.high, listing); };
        if (!std::all_of(node.pricers.begin(), node.pricers.end(), listed)) listing = {};
        out.plan(listing.lots), out.number(length(listing.stretches));
        for (const auto& [family, first, last, needs] : listing.stretches)
            out.numbers({family, first, last, needs[0], needs[1]});
    }
}

inline void write_duals(const Duals& duals, const LevelSearch::Record& record, Writer& out) {
    out.number(length(duals.levels));
    for (const auto& [level, weight] : duals.levels)
        out.number(level.side), out.number(level.height), out.number(weight);
    out.number(length(duals.branches));
    for (const auto& [place, weight] : duals.branches) out.number(place), out.number(weight);
    for (int index = 0; index < length(record.pricers); ++index)
        if (record.pricers[index].first == Pricer::JOBS)
            out.numbers(duals.rows.empty() ? std::vector<Int>{} : duals.rows[index]);
}

// The steps that prove `bound`, parents first. Windows up to `left_open` are left to the next stage.
inline void write_steps(const LevelSearch::Record& record, Int bound, Int left_open, Writer& out) {
    enum Tag : Int { END, OPEN, BOUND, NARROW, PEAK, COUNT };
    for (std::vector<const Logged*> stack{record.root.get()}; !stack.empty();) {
        const Logged& step = *stack.back();
        stack.pop_back();
        if (step.high <= left_open || step.bound >= bound) {
            out.number(step.high <= left_open ? OPEN : BOUND);
            if (step.high > left_open) write_duals(step.duals, record, out);
            continue;
        }
        if (step.narrows) out.number(NARROW), write_duals(step.duals, record, out);
        out.number(step.split.region ? COUNT : PEAK), out.number(step.split.at);
        if (const auto& region = step.split.region) {
            out.numbers({region->side, region->end, region->least, region->most == HUGE_TIME ? -1 : region->most});
            out.lot({region->family, region->jobs});
        }
        stack.push_back(step.children[1].get()), stack.push_back(step.children[0].get());
    }
    out.number(END);
}

// For a bound that `run` has reported.
CALL(levels, proof) {
    const Int bound = in.number();
    LevelSearch& search = *session.explorer.search;
    const std::lock_guard lock(search.mutex);
    int last = 0;
    while (search.records[last].bound < bound) ++last;
    const int first = search.problem.items ? last : 0;
    out.number(last - first + 1);
    for (int k = first; k <= last; ++k) {
        const LevelSearch::Record& record = search.records[k];
        const Int left_open = k < last ? search.records[k + 1].cap : -1;
        out.number(left_open);
        for (const auto& [kind, width] : record.pricers) out.number(kind), out.number(width);
        write_steps(record, bound, left_open, out);
    }
}

}  // namespace levels
