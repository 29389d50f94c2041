// What __init__.py calls.
#pragma once

#include "../wire.hpp"
#include "guided.hpp"

namespace guided {

inline std::vector<int> read_places(Reader& in, int positions) {
    std::vector<int> places(positions);
    for (int& place : places) place = in.index();
    return places;
}

inline Columns read_columns(Reader& in, const Problem& problem) {
    Columns columns{};
    columns.positions = in.index();
    columns.makespan = in.index();
    for (std::vector<int>& time : columns.time) time = read_places(in, columns.positions);
    if (problem.items) columns.need = read_places(in, columns.positions);
    for (const Family& family : problem.families) {
        columns.used.push_back(read_places(in, columns.positions));
        std::vector<std::vector<int>>& rows = columns.jobs.emplace_back(family.rows.size());
        for (std::vector<int>& row : rows) row = read_places(in, columns.positions);
    }
    return columns;
}

inline Lines read_lines(Reader& in) {
    std::vector<Lines::Variable> variables(in.index());
    for (Lines::Variable& variable : variables) variable = {in.real(), in.real(), in.real() != 0, in.real() != 0};
    std::vector<Lines::Line> lines(in.index());
    for (Lines::Line& line : lines) line = {in.real(), in.real(), {}};
    for (Int entries = in.number(); entries > 0; --entries) {
        const int row = in.index();
        lines[row].entries.push_back({in.index(), in.real()});
    }
    return {std::move(lines), std::move(variables)};
}

inline GuidedSearch read_search(Reader& in, const Problem& problem) {
    const auto seed = static_cast<std::uint64_t>(in.number());
    const Pair ready{in.number(), in.number()};
    Columns columns = read_columns(in, problem);
    return {problem, ready, std::move(columns), read_lines(in), seed};
}

inline void write_order(const Order& order, Writer& out) {
    out.number(length(order));
    for (const PlacedRef& placed : order) out.batch(placed->batch);
}

struct Session : ::Session {
    GuidedSearch search;

    explicit Session(Reader& in) : ::Session(in), search(read_search(in, problem)) {}
    Int effort() const override { return search.effort(); }
};

OPEN(guided)

CALL(guided, adopt) { session.search.adopt(in.schedule()); }

CALL(guided, run) {
    const Int budget = in.number(), goal = in.number();
    session.search.run(budget, goal);
    out.number(session.search.best.empty() ? -1 : session.search.best_makespan);
}

CALL(guided, best) {
    write_order(session.search.best, out);
    out.reals(session.search.best_point);
}

CALL(guided, present) { write_order(session.search.present(), out); }

}  // namespace guided
