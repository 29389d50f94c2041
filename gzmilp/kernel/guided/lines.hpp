// A user's linear constraints, judged for one schedule after another (models/own.md, "The guided search"). It is
// floating point and only guides: whatever it lets pass is checked again.
#pragma once

#include <cmath>

#include "../problem.hpp"

namespace guided {

class Lines {
  public:
    struct Entry {
        int index;
        double value;
    };
    struct Line {
        double lower, upper;
        std::vector<Entry> entries;
    };
    struct Variable {
        double first, most;  // the value that it starts from, and its upper limit
        bool whole;
        bool may_rise;  // false if the schedule decides it
    };

    Int effort = 0;

    Lines(std::vector<Line> given, std::vector<Variable> columns)
        : lines(std::move(given)),
          variables(std::move(columns)),
          lines_of(variables.size()),
          grains(lines.size(), 1e300),
          broken(lines.size() / 64 + 1) {
        for (int row = 0; row < length(lines); ++row) {
            std::vector<Entry>& entries = lines[row].entries;
            for (const auto& [column, value] : entries) {
                lines_of[column].push_back({row, value});
                grains[row] = std::min(grains[row], std::abs(value));
            }
            if (entries.empty()) grains[row] = 1;
            const auto decided = [&](const Entry& entry) { return !variables[entry.index].may_rise; };
            entries.erase(std::remove_if(entries.begin(), entries.end(), decided), entries.end());
        }
        reset();
    }

    const std::vector<double>& point() const { return values; }

    // Every variable goes back to its first value.
    void reset() {
        sums.assign(lines.size(), 0);
        values.assign(variables.size(), 0);
        for (int row = 0; row < length(lines); ++row) judge(row);
        for (int column = 0; column < length(variables); ++column)
            if (variables[column].first) add(column, variables[column].first);
        effort += 2 * length(lines) + length(variables);
    }

    void add(int column, double amount) {
        values[column] += amount;
        for (const auto& [row, value] : lines_of[column]) {
            sums[row] += value * amount;
            judge(row);
        }
        effort += 3 + 2 * length(lines_of[column]);
    }

    // Raises variables for as long as that mends a line, and returns how badly the lines are still broken.
    double mend() {
        constexpr int MOST_SWEEPS = 8;
        for (int sweep = 0; sweep < MOST_SWEEPS; ++sweep) {
            const std::size_t before = raised.size();
            each_broken([&](int row) { raise_for(row); });
            if (raised.size() == before) break;
        }
        double breach = 0;
        each_broken([&](int row) { breach += std::sqrt(std::max(1.0, std::abs(lack(row)) / grains[row])); });
        return breach;
    }

    // Takes back what `mend` has raised.
    void unmend() {
        for (const auto& [column, amount] : raised) add(column, -amount);
        raised.clear();
    }

  private:
    static constexpr double TOLERANCE = 1e-7;

    std::vector<Line> lines;  // with only the entries that may rise
    const std::vector<Variable> variables;
    std::vector<std::vector<Entry>> lines_of;
    std::vector<double> grains;  // each line's least coefficient, in which its breach is counted
    std::vector<double> sums, values;
    std::vector<std::uint64_t> broken;  // a bit for each line
    std::vector<Entry> raised;

    // What the line's sum has to change by.
    double lack(int row) const { return std::clamp(sums[row], lines[row].lower, lines[row].upper) - sums[row]; }

    void judge(int row) {
        const bool is_broken = (sums[row] < lines[row].lower - TOLERANCE) | (sums[row] > lines[row].upper + TOLERANCE);
        const std::uint64_t bit = std::uint64_t{1} << row % 64;
        broken[row / 64] = is_broken ? broken[row / 64] | bit : broken[row / 64] & ~bit;
    }

    // By rising row, with those that a visit breaks further on.
    template <class Visit>
    void each_broken(Visit visit) {
        for (int word = 0; word < length(broken); ++word)
            for (std::uint64_t ahead = ~std::uint64_t{0}; broken[word] & ahead;) {
                const int bit = __builtin_ctzll(broken[word] & ahead);
                ahead = ~std::uint64_t{1} << bit;
                visit(64 * word + bit);
                effort += 8;
            }
        effort += length(broken);
    }

    void raise_for(int row) {
        for (const auto& [column, value] : lines[row].entries) {
            const double needed = lack(row) / value;
            ++effort;
            if (needed * std::abs(value) <= TOLERANCE) continue;
            const Variable& variable = variables[column];
            const double wanted = variable.whole ? std::ceil(needed - TOLERANCE) : needed;
            const double amount = std::min(wanted, variable.most - values[column]);
            if (amount <= 0) continue;
            add(column, amount);
            raised.push_back({column, amount});
        }
    }
};

}  // namespace guided
