// What __init__.py calls.
#pragma once

#include "../wire.hpp"
#include "explorer.hpp"

namespace levels {

// Those whose bit is set.
template <class Function>
std::vector<Function> chosen(const std::vector<Part<Function>>& parts, Int mask) {
    std::vector<Function> some;
    for (int k = 0; k < length(parts); ++k)
        if (mask >> k & 1) some.push_back(parts[k].function);
    return some;
}

// Of one of the lists in method.hpp, or null past its end.
EXPORT const char* gz_levels_part_name(int list, int place) {
    const auto name_in = [place](const auto& parts) { return place < length(parts) ? parts[place].name : nullptr; };
    if (list == 0) return name_in(FIRST_PRICERS);
    return list == 1 ? name_in(EXACT_PRICERS) : name_in(BRANCHING_RULES);
}

struct Session : ::Session {
    Explorer explorer;

    explicit Session(Reader& in) : ::Session(in), explorer(search_for(in)) {}
    Int effort() const override { return explorer.effort; }

  private:
    // That of another session, or a new one. With no first pricer, job prices come first.
    std::shared_ptr<LevelSearch> search_for(Reader& in) const {
        if (const auto* other = reinterpret_cast<const ::Session*>(in.number()))
            return static_cast<const Session*>(other)->explorer.search;
        LevelSearch::Settings settings;
        settings.logs = in.number() != 0;
        settings.first_pricers = chosen(FIRST_PRICERS, in.number());
        if (settings.first_pricers.empty()) settings.first_pricers = {JobPricer::make};
        settings.exact_pricers = chosen(EXACT_PRICERS, in.number());
        settings.rules = chosen(BRANCHING_RULES, in.number());
        settings.first_steps = static_cast<double>(in.number());
        settings.patience.nodes = in.number();
        if (const Int cells = in.number()) settings.patience = {settings.patience.nodes, 0, cells};
        settings.always_shares = in.number() != 0;
        settings.refines = in.number() != 0;
        return std::make_shared<LevelSearch>(problem, std::move(settings));
    }
};

OPEN(levels)

CALL(levels, run) {
    const Int makespan = in.number(), budget = in.number();
    session.explorer.run(makespan, budget);
    LevelSearch& search = *session.explorer.search;
    const std::lock_guard lock(search.mutex);
    out.number(search.state());
    out.number(search.bound);
    out.schedule(session.explorer.best);
    out.schedule(session.explorer.start);
    out.number(search.proof_work);
}

// The batches that a node's schedules can have, if they meet the target. False if these cannot be listed or are too
// many.
inline bool list_batches(const Node& node, Int target, Listing& listing) {
    if (!node.round || node.round->margin(target) > HUGE_TIME / 4) return false;
    const Int margin = static_cast<Int>(node.round->margin(target));
    for (int index = 0; index < length(node.pricers); ++index)
        if (!node.pricers[index]->list(*node.round->prices, node.round->quotes[index], margin, listing)) return false;
    return true;
}

// The nodes set aside, if no others are left.
CALL(levels, windows) {
    LevelSearch& search = *session.explorer.search;
    const std::lock_guard lock(search.mutex);
    const bool done = search.stage && search.stage->exhausted();
    out.number(done ? length(search.stage->aside) : 0);
    if (!done) return;
    for (const Node& node : search.stage->aside) {
        out.number(node.low);
        out.number(node.high);
        out.number(node.bound);
        out.number(length(node.basis->levels));
        for (const Level& level : node.basis->levels) {
            out.number(level.side);
            out.number(level.height);
        }
    }
}

// For one of those nodes, and a makespan above its bound.
CALL(levels, batches) {
    const Int low = in.number(), makespan = in.number();
    Listing listing{in.number(), {}, {}};
    LevelSearch& search = *session.explorer.search;
    const std::lock_guard lock(search.mutex);
    const std::vector<Node>& nodes = search.stage->aside;
    const auto node = std::find_if(nodes.begin(), nodes.end(), [low](const Node& one) { return one.low == low; });
    if (node == nodes.end() || !list_batches(*node, makespan - 1, listing)) listing = {};
    out.schedule(listing.batches);
    out.number(length(listing.stretches));
    for (const auto& [family, first, last, needs] : listing.stretches)
        out.numbers({family, first, last, needs[0], needs[1]});
}

inline void write_weights(const Logged& step, const LevelSearch::Record& record, Writer& out) {
    const Duals& duals = step.duals;
    out.number(length(duals.levels));
    for (const auto& [level, weight] : duals.levels) {
        std::vector<Int> numbers{level.side, level.height, weight};
        if (level.parts > 1) numbers.insert(numbers.end(), {level.parts, Int{1} << level.shift});
        out.numbers(numbers);
    }
    out.number(length(duals.branches));
    for (const auto& [place, weight] : duals.branches) out.numbers({place, weight});
    for (int index = 0; index < length(record.pricers); ++index)
        if (record.pricers[index].has_job_prices)
            out.numbers(step.quotes.empty() ? std::vector<Int>{} : step.quotes[index].floor_and_prices);
}

// The steps that prove `bound`, parents first.
inline void write_steps(const LevelSearch::Record& record, Int bound, Writer& out) {
    std::vector<const Logged*> stack{record.root.get()};
    while (!stack.empty()) {
        const Logged& step = *stack.back();
        stack.pop_back();
        for (int index : step.counted) {
            out.text("fewest");
            out.number(index);
        }
        const bool suffices = step.bound >= bound;
        if (suffices || step.narrows) {
            out.text(suffices ? "bound" : "narrow");
            write_weights(step, record, out);
        }
        if (suffices) continue;
        out.text(step.split.region ? "count" : "peak");
        out.number(step.split.at);
        if (const auto& region = step.split.region) {
            out.numbers({region->side, region->end, region->least, region->most == HUGE_TIME ? -1 : region->most});
            out.batch({region->family, region->jobs});
        }
        stack.push_back(step.children[1].get());
        stack.push_back(step.children[0].get());
    }
    out.text("");
}

// For a bound that `run` has reported.
CALL(levels, proof) {
    const Int bound = in.number();
    LevelSearch& search = *session.explorer.search;
    const std::lock_guard lock(search.mutex);
    const auto reaches = [bound](const LevelSearch::Record& record) { return record.bound >= bound; };
    const LevelSearch::Record& record = *std::find_if(search.records.begin(), search.records.end(), reaches);
    for (const auto& [name, has_job_prices, recipe] : record.pricers) {
        out.text(name);
        out.number(has_job_prices);
        out.numbers(recipe);
    }
    write_steps(record, bound, out);
}

}  // namespace levels
