// The linear program that chooses the weights (models/levels.md, "The master"): the least Z over mixtures of columns,
// subject to the levels and branches that have been found broken.
#pragma once

#include "node.hpp"
#include "simplex.hpp"

namespace levels {

class Master {
  public:
    struct Member {
        ColumnRef column;
        int variable;
    };
    // A batch of the solution.
    struct Used {
        int family;
        Arc arc;
        const Batch* batch;
        double share;
    };

    Simplex lp;
    std::vector<Member> members;

    // `upper` is a makespan that some schedule has.
    Master(const Problem& given, const Node& node, Int upper)
        : problem(&given), high(node.high), base(std::max(given.job_load[0], given.job_load[1]) - 1) {
        Int jobs = 0, shared = 0;
        for (const Family& family : given.families) {
            jobs += family.jobs;
            shared += family.shared;
        }
        const Int load = std::max(given.load[0], given.load[1]);
        unit = std::max(1.0, static_cast<double>(load) / static_cast<double>(5 * jobs));
        penalty = 2 * static_cast<double>(upper - shared + 1) / unit;

        const Basis& basis = *node.basis;
        std::vector<int> wanted{lp.add_column(1, {})};
        for (int side : {0, 1}) {
            add_level({side, 0});
            if (basis.loose[side]) wanted.push_back(lp.logical(side));
        }
        for (const PricerRef& pricer : node.pricers) {
            first_rows.push_back(lp.rows());
            // Covering jobs is so degenerate that the simplex method would stall without a little noise.
            const double noise = pricer->has_job_prices() ? COVERING_NOISE : 0;
            covers.push_back(&pricer->cover());
            for (double demand : pricer->cover().demands)
                lp.add_row(demand + noise * (1 + std::fmod(0.618034 * lp.rows(), 1)), penalty, {});
        }
        first_rows.push_back(lp.rows());
        for (int place : basis.branches) add_branch(node, place);
        for (const Level& level : basis.levels) add_level(level);
        for (int k = 0; k < basis.basic; ++k) wanted.push_back(add_column(basis.columns[k]));
        lp.install(wanted);
        for (int k = basis.basic; k < length(basis.columns); ++k)
            if (fits(*basis.columns[k])) add_column(basis.columns[k]);
    }

    double value() const { return static_cast<double>(base) + unit * lp.objective(); }
    double time_unit() const { return unit; }
    int level_count() const { return length(levels); }

    int tight_levels() const {
        const auto tight = [&](const auto& known) { return !lp.is_basic(lp.logical(known.second)); };
        return static_cast<int>(std::count_if(levels.begin(), levels.end(), tight));
    }

    // Becomes the program of one of its node's children.
    void enter(const Node& child, const Split& split) {
        if (split.region) return add_branch(child, length(child.branches) - 1);
        if (child.high == high) return;
        high = child.high;
        for (const auto& [column, variable] : members)
            if (!fits(*column)) lp.add_cost(variable, penalty);
    }

    int add_column(ColumnRef column) {
        entries.clear();
        const Cover& cover = *covers[column->family];
        amounts.assign(cover.demands.size(), 0);
        for (const Share& share : column->cover)
            for (const Cover::Part& part : cover.parts[share.row])
                amounts[part.row] += part.weight * static_cast<double>(share.count);
        for (int row = 0; row < length(amounts); ++row)
            if (amounts[row] > 0) entries.push_back({first_rows[column->family] + row, amounts[row]});
        for (const auto& [level, row] : levels)
            if (const double amount = load(*column, level)) entries.push_back({row, amount});
        for (const BranchRow& known : branches)
            if (const int count = known.branch.region.count(*column))
                entries.push_back({known.row, -1.0 * known.branch.sign * count});
        lp.effort += length(levels) * length(column->arcs) + length(branches);
        const int variable = lp.add_column(fits(*column) ? 0 : penalty, entries);
        members.push_back({std::move(column), variable});
        return variable;
    }

    void add_level(Level level) {
        entries.assign(1, {0, -1});
        for (const auto& [column, variable] : members)
            if (const double amount = load(*column, level)) entries.push_back({variable, amount});
        lp.effort += 8 * length(members);
        const double rhs = static_cast<double>(base - problem->job_load[1 - level.side]) - level.mean_height();
        levels.push_back({level, lp.add_row(rhs / unit, 0, entries)});
    }

    // Adds the branch's row to a copy of `lp`, or to `lp` itself.
    int constrain(Simplex& program, const Branch& branch) const {
        std::vector<Simplex::Entry> counts;
        for (const auto& [column, variable] : members)
            if (const int count = branch.region.count(*column))
                counts.push_back({variable, -1.0 * branch.sign * count});
        program.effort += 2 * length(members);
        return program.add_row(static_cast<double>(-branch.sign * branch.count), 0, counts);
    }

    // Adds the node's branches that the solution breaks, and says whether there were any.
    bool add_broken_branches(const Node& node) {
        std::vector<char> present(node.branches.size());
        for (const BranchRow& known : branches) present[known.place] = true;
        std::vector<double> counts(present.size());
        for (const auto& [column, variable] : members)
            for (int place = 0; lp.value(variable) > 0 && place < length(present); ++place)
                if (!present[place]) counts[place] += lp.value(variable) * node.branches[place].region.count(*column);
        const int before = length(branches);
        for (int place = 0; place < length(present); ++place) {
            const Branch& branch = node.branches[place];
            if (!present[place] && branch.sign * (counts[place] - static_cast<double>(branch.count)) < -1e-5)
                add_branch(node, place);
        }
        return length(branches) > before;
    }

    std::vector<Used> support() const {
        std::vector<Used> used;
        for (const auto& [column, variable] : members)
            for (int k = 0; lp.value(variable) > 1e-9 && k < length(column->arcs); ++k)
                used.push_back({column->family, column->arcs[k],
                                column->batches.empty() ? nullptr : &column->batches[k], lp.value(variable)});
        return used;
    }

    // How many of each row's jobs the solution holds, of a family with job prices.
    std::vector<double> taken(int family) const {
        std::vector<double> counts(covers[family]->parts.size());
        for (const auto& [column, variable] : members) {
            if (column->family != family) continue;
            for (const Share& share : column->cover)
                counts[share.row] += lp.value(variable) * static_cast<double>(share.count);
        }
        return counts;
    }

    // The slack with which the solution's ramp starts.
    double start(int side) const { return unit * lp.value(lp.logical(side)); }

    // The duals in whole numbers, on a scale at which no pricer's sums leave 58 bits.
    Duals duals(const Node& node) const {
        const auto price = [&](int row) { return std::isfinite(lp.dual(row)) ? lp.dual(row) : 0; };
        const auto weight = [&](int row) { return std::max(0.0, -price(row)); };
        double weights = 1, largest = 1;
        for (const auto& [level, row] : levels) weights += weight(row);
        std::vector<double> tolls(node.pricers.size());
        for (const BranchRow& known : branches) tolls[known.branch.region.family] += unit * weight(known.row);
        for (int index = 0; index < length(tolls); ++index) {
            const Family& family = problem->families[index];
            const double setups = static_cast<double>(family.setup[0] + family.setup[1]);
            const double work = static_cast<double>(family.total[0] + family.total[1]);
            const double batches = static_cast<double>(node.pricers[index]->most_batches());
            // A batch's credit is at most its gain, and a partition's gains add up to at most this work twice.
            double sum =
                batches * (2 * weights * setups + tolls[index]) + 2 * weights * (work + static_cast<double>(high));
            const std::vector<double>& demands = covers[index]->demands;
            for (int row = 0; row < length(demands); ++row)
                sum += unit * std::abs(price(first_rows[index] + row)) * demands[row];
            largest = std::max(largest, sum);
        }
        const double scale = std::min(0x1p22 * static_cast<double>(high + 64), 0x1p57 / largest);

        Duals whole;
        for (const auto& [level, row] : levels)
            if (const Int units = std::llround(weight(row) * scale / level.parts); units && level.height <= node.low)
                whole.levels.push_back({level, units});
        for (const BranchRow& known : branches)
            if (const Int units = std::llround(weight(known.row) * unit * scale))
                whole.branches.push_back({known.place, units});
        whole.rows.resize(tolls.size());
        for (int index = 0; index < length(tolls); ++index)
            for (const auto& parts : covers[index]->parts) {
                double sum = 0;
                for (const Cover::Part& part : parts) sum += part.weight * price(first_rows[index] + part.row);
                whole.rows[index].push_back(std::llround(sum * unit * scale));
            }
        return whole;
    }

    std::shared_ptr<const Basis> basis() const {
        Basis kept;
        const auto tight = [&](int row) { return !lp.is_basic(lp.logical(row)); };
        for (const auto& [level, row] : levels)
            if (row < 2)
                kept.loose[row] = !tight(row);
            else if (tight(row))
                kept.levels.push_back(level);
        for (const BranchRow& known : branches)
            if (tight(known.row)) kept.branches.push_back(known.place);
        std::vector<std::pair<double, int>> ranks;
        for (int k = 0; k < length(members); ++k) {
            const bool basic = lp.is_basic(members[k].variable);
            const double reduced = lp.reduced_cost(members[k].variable);
            ranks.push_back({basic ? members[k].column->family - 1e9 : reduced > -1e6 ? reduced : 0, k});
            kept.basic += basic;
        }
        std::sort(ranks.begin(), ranks.end());
        ranks.resize(std::min(length(ranks), (1 + SPARE_COLUMNS) * kept.basic + 20));
        for (const auto& [rank, k] : ranks) kept.columns.push_back(members[k].column);
        return std::make_shared<const Basis>(std::move(kept));
    }

  private:
    struct BranchRow {
        Branch branch;
        int place, row;
    };

    const Problem* problem;
    Int high, base;                    // Z is counted from `base`
    double unit, penalty;              // times are in this unit, so that they are of the size of the other coefficients
    std::vector<const Cover*> covers;  // those of the node's pricers
    std::vector<int> first_rows;
    std::vector<std::pair<Level, int>> levels;
    std::vector<BranchRow> branches;
    std::vector<Simplex::Entry> entries;
    std::vector<double> amounts;

    bool fits(const Column& column) const {
        return std::all_of(column.arcs.begin(), column.arcs.end(), [&](const Arc& arc) { return arc.tall <= high; });
    }

    // What the column's setups take from the level's slack, less what its batches gain below it.
    double load(const Column& column, const Level& level) const {
        Int sum = level.parts * length(column.arcs) * problem->families[column.family].setup[1 - level.side];
        for (const Arc& arc : column.arcs) sum -= level.credit(arc);
        return static_cast<double>(sum) / (unit * level.parts);
    }

    void add_branch(const Node& node, int place) {
        const Branch& branch = node.branches[place];
        branches.push_back({branch, place, constrain(lp, branch)});
        if (branch.sign > 0) lp.add_column(penalty, {{branches.back().row, -1}});
    }
};

}  // namespace levels
