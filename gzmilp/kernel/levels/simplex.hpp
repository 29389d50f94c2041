// A dense simplex method for the master program, which is small, changes by a few rows and columns between solves, and
// is copied twenty times a node. It only suggests prices, so no rounding here can make a bound false.
#pragma once

#include <cmath>

#include "../problem.hpp"
#include "../processor.hpp"

namespace levels {

// Minimises cost * x subject to A x + s = rhs, with x and s at least 0. A row's own variable s is its *logical*: a
// slack if it costs nothing, and else a penalty for falling short. The tableau holds the columns outside the basis.
class Simplex {
  public:
    struct Entry {
        int index;
        double value;
    };
    enum Status { OPTIMAL, UNFINISHED, FAILED };

    Int effort = 0, pivots = 0;

    int rows() const { return length(basic); }
    int logical(int row) const { return logicals[row]; }
    bool is_basic(int variable) const { return places[variable] >= 0; }
    double value(int variable) const { return is_basic(variable) ? values[places[variable]] : 0; }
    double reduced_cost(int variable) const { return is_basic(variable) ? 0 : reduced[~places[variable]]; }
    double dual(int row) const { return costs[logicals[row]] - reduced_cost(logicals[row]); }
    Int cells() const { return static_cast<Int>(table.size()); }

    double objective() const {
        double sum = 0;
        for (int place = 0; place < rows(); ++place) sum += costs[basic[place]] * values[place];
        return sum;
    }

    // Takes (row, coefficient), and returns the new variable.
    int add_column(double cost, const std::vector<Entry>& entries) {
        const int slot = length(idle);
        table.resize(table.size() + stride);
        double price = cost;
        for (const auto& [row, coefficient] : entries) {
            price -= coefficient * dual(row);
            if (const int place = places[logicals[row]]; place >= 0)
                column(slot)[place] += coefficient;
            else
                subtract(column(slot), column(~place), -coefficient, blocks());
        }
        effort += length(entries) * (blocks() / 2 + 4) + 40;
        idle.push_back(length(costs));
        reduced.push_back(price);
        costs.push_back(cost);
        places.push_back(~slot);
        return idle.back();
    }

    // Takes (variable, coefficient), and returns the new row.
    int add_row(double rhs, double logical_cost, const std::vector<Entry>& entries) {
        const int row = rows();
        if (row == stride) widen();
        std::vector<Entry> in_basis;
        for (const auto& [variable, coefficient] : entries) {
            if (const int place = places[variable]; place >= 0) {
                in_basis.push_back({place, coefficient});
                rhs -= coefficient * values[place];
            } else if (place != FORGOTTEN) {
                column(~place)[row] = coefficient;
            }
        }
        for (int slot = 0; slot < length(idle); ++slot) {
            double* line = column(slot);
            double sum = 0;
            for (const auto& [place, coefficient] : in_basis) sum += coefficient * line[place];
            line[row] -= sum;
            reduced[slot] -= logical_cost * line[row];
        }
        effort += length(idle) * (length(in_basis) / 2 + 2);
        values[row] = rhs;
        basic.push_back(length(costs));
        logicals.push_back(length(costs));
        costs.push_back(logical_cost);
        places.push_back(row);
        return row;
    }

    void add_cost(int variable, double more) {
        costs[variable] += more;
        if (const int place = places[variable]; place < 0)
            reduced[~place] += more;
        else
            for (int slot = 0; slot < length(idle); ++slot) reduced[slot] -= more * column(slot)[place];
    }

    // Makes a basis of these variables, as far as they are independent.
    void install(const std::vector<int>& wanted) {
        std::vector<char> kept(costs.size());
        for (int variable : wanted) kept[variable] = true;
        for (int variable : wanted) {
            if (is_basic(variable)) continue;
            const double* line = column(~places[variable]);
            int chosen = -1;
            double largest = LEAST_PIVOT;
            for (int place = 0; place < rows(); ++place)
                if (!kept[basic[place]] && std::abs(line[place]) > largest) {
                    largest = std::abs(line[place]);
                    chosen = place;
                }
            if (chosen >= 0) pivot(chosen, ~places[variable], NO_NORMS);
        }
        pivots = 0;
    }

    // Forgets the columns of a higher reduced cost. Only `add_row` and `dual_bound` work afterwards.
    void keep_within(double most) {
        int kept = 0;
        for (int slot = 0; slot < length(idle); ++slot) {
            places[idle[slot]] = reduced[slot] > most ? FORGOTTEN : ~kept;
            if (reduced[slot] > most) continue;
            if (kept < slot) std::copy_n(column(slot), stride, column(kept));
            reduced[kept] = reduced[slot];
            idle[kept] = idle[slot];
            ++kept;
        }
        idle.resize(kept);
        reduced.resize(kept);
        table.resize(static_cast<std::size_t>(kept) * stride);
    }

    // The dual method until the values are feasible, with attractive columns made dearer meanwhile; then the primal.
    Status solve(Int budget) {
        const Int limit = effort + budget;
        if (*std::min_element(values.begin(), values.end()) < -FEASIBLE) {
            std::vector<Entry> shifts;
            for (int slot = 0; slot < length(idle); ++slot)
                if (reduced[slot] < -ATTRACTIVE) shifts.push_back({idle[slot], 1e-3 - 1.125 * reduced[slot]});
            for (const auto& [variable, more] : shifts) add_cost(variable, more);
            const Status status = dual_method([&] { return effort > limit; });
            for (const auto& [variable, more] : shifts) add_cost(variable, -more);
            if (status != OPTIMAL) return status;
        }
        return primal_method(limit);
    }

    // What the optimum is at least, up to `cutoff`, by a few steps from an optimal basis with rows added.
    double dual_bound(double cutoff, int steps) {
        const Status status = dual_method([&] { return !steps-- || objective() >= cutoff; });
        return status == FAILED ? cutoff : std::min(cutoff, objective());
    }

  private:
    static constexpr double FEASIBLE = 1e-8, ATTRACTIVE = 1e-7, LEAST_PIVOT = 1e-7;
    static constexpr int FORGOTTEN = -(1 << 30);
    typedef double Lanes __attribute__((vector_size(32), aligned(8), may_alias));
    enum Norms { NO_NORMS, ROW_NORMS, COLUMN_NORMS };  // for the steepest edge, which a pivot gives almost for free

    int stride = 0;
    std::vector<double> table, values, reduced, costs, norms, direction;
    std::vector<int> basic, idle, logicals;
    std::vector<int> places;  // variable -> its place in `basic`, or the complement of its slot in `idle`

    double* column(int slot) { return table.data() + static_cast<std::size_t>(slot) * stride; }
    int blocks() const { return (rows() + 3) / 4; }

    static void subtract(double* target, const double* source, double factor, int count) {
        with_wide_loops([=]() WIDE_LOOPS {
            for (int k = 0; k < count; ++k)
                reinterpret_cast<Lanes*>(target)[k] -= factor * reinterpret_cast<const Lanes*>(source)[k];
        });
    }

    void widen() {
        const int wider = stride + 12 + stride / 32 * 4;
        std::vector<double> copy(wider * idle.size());
        for (int slot = 0; slot < length(idle); ++slot)
            std::copy_n(column(slot), stride, &copy[static_cast<std::size_t>(slot) * wider]);
        table.swap(copy);
        stride = wider;
        values.resize(stride);
        effort += cells() / 4;
    }

    void pivot(int place, int slot, Norms wanted) {
        with_wide_loops([=]() WIDE_LOOPS { exchange(place, slot, wanted); });
    }

    WIDE_LOOPS void exchange(int place, int slot, Norms wanted) {
        double* own = column(slot);
        const double scale = 1 / own[place], step = reduced[slot];
        direction.assign(own, own + stride);
        direction[place] -= 1;
        std::fill_n(own, stride, 0);
        own[place] = 1;
        reduced[slot] = 0;
        const int count = blocks(), slots = length(idle);
        subtract(values.data(), direction.data(), values[place] * scale, count);
        if (wanted == ROW_NORMS) norms.assign(stride, 1);
        const Lanes* along = reinterpret_cast<const Lanes*>(direction.data());
        Lanes* squares = reinterpret_cast<Lanes*>(norms.data());
        Int touched = 0;
        for (int other = 0; other < slots; ++other) {
            const double factor = column(other)[place] * scale;
            if (std::abs(factor) < 1e-13) continue;
            reduced[other] -= factor * step;
            Lanes* line = reinterpret_cast<Lanes*>(column(other));
            Lanes sum{};
            if (wanted == ROW_NORMS) {
                for (int k = 0; k < count; ++k) {
                    const Lanes next = line[k] - factor * along[k];
                    line[k] = next;
                    squares[k] += next * next;
                }
            } else {
                for (int k = 0; k < count; ++k) {
                    const Lanes next = line[k] - factor * along[k];
                    line[k] = next;
                    sum += next * next;
                }
                if (wanted == COLUMN_NORMS) norms[other] = 1 + sum[0] + sum[1] + sum[2] + sum[3];
            }
            ++touched;
        }
        std::swap(basic[place], idle[slot]);
        places[basic[place]] = place;
        places[idle[slot]] = ~slot;
        effort += touched * (count + 4) / 2 + 3 * (slots + rows());
        ++pivots;
    }

    template <class Stop>
    Status dual_method(Stop stop) {
        norms.assign(stride, 1);
        std::vector<double> slopes(idle.size());
        while (true) {
            int leaving = -1, entering = -1;
            double worst = 0;
            for (int place = 0; place < rows(); ++place)
                if (values[place] < -FEASIBLE && values[place] * values[place] > worst * norms[place]) {
                    worst = values[place] * values[place] / norms[place];
                    leaving = place;
                }
            if (leaving < 0) return OPTIMAL;
            if (stop()) return UNFINISHED;
            double reach = 1e300, largest = LEAST_PIVOT;  // Harris's two passes
            for (int slot = 0; slot < length(idle); ++slot) {
                const double slope = -column(slot)[leaving];
                slopes[slot] = slope;
                const double room = std::max(0.0, reduced[slot]) + FEASIBLE;
                if ((slope > LEAST_PIVOT) & (room < reach * slope)) reach = room / slope;
            }
            for (int slot = 0; slot < length(idle); ++slot)
                if ((slopes[slot] > largest) & (reduced[slot] <= reach * slopes[slot])) {
                    largest = slopes[slot];
                    entering = slot;
                }
            if (entering < 0) return FAILED;
            pivot(leaving, entering, ROW_NORMS);
        }
    }

    Status primal_method(Int limit) {
        norms.assign(idle.size(), 0);
        while (true) {
            int entering = -1, leaving = -1;
            double best = 0;
            for (int slot = 0; slot < length(idle); ++slot) {
                if (reduced[slot] > -ATTRACTIVE) continue;
                if (!norms[slot])
                    norms[slot] = std::inner_product(column(slot), column(slot) + rows(), column(slot), 1.0);
                if (reduced[slot] * reduced[slot] > best * norms[slot]) {
                    best = reduced[slot] * reduced[slot] / norms[slot];
                    entering = slot;
                }
            }
            if (entering < 0) return OPTIMAL;
            if (effort > limit) return UNFINISHED;
            const double* line = column(entering);
            double reach = 1e300, largest = LEAST_PIVOT;
            for (int place = 0; place < rows(); ++place) {
                const double room = std::max(0.0, values[place]) + FEASIBLE / 10;
                if ((line[place] > LEAST_PIVOT) & (room < reach * line[place])) reach = room / line[place];
            }
            for (int place = 0; place < rows(); ++place)
                if ((line[place] > largest) & (values[place] <= reach * line[place])) {
                    largest = line[place];
                    leaving = place;
                }
            if (leaving < 0) return FAILED;
            values[leaving] = std::max(0.0, values[leaving]);
            pivot(leaving, entering, COLUMN_NORMS);
        }
    }
};

}  // namespace levels
