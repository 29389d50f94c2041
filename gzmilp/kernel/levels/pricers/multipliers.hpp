// The linear program of the best fractional batch in a box. It only suggests multipliers, so no rounding here can make
// a bound false.
#pragma once

#include <cmath>

#include "../tuning.hpp"

namespace levels {

// Minimises the sum of cost * amount, subject to the sum of weights * amount being `rhs`, with each amount from 0 to
// its `most`. It keeps its basis between solves, since neighbouring boxes differ little.
class TinyProgram {
  public:
    static constexpr int ROWS = 4;
    using Vector = std::array<double, ROWS>;

    struct Variable {
        Vector weights;
        double cost, most;
    };

    std::vector<Variable> variables;  // the first ROWS must be minus the unit vectors
    Vector rhs{};
    Int effort = 0;

    TinyProgram() {
        for (int row = 0; row < ROWS; ++row) {
            basis[row] = row;
            inverse[row] = {};
            inverse[row][row] = -1;
        }
    }

    // Drops the variables from this place on. Each must have the weights of one of the first ROWS.
    void cut_back(int place) {
        for (int& basic : basis) {
            if (basic < place) continue;
            const Vector& weights = variables[basic].weights;
            basic = static_cast<int>(std::min_element(weights.begin(), weights.end()) - weights.begin());
        }
        variables.resize(place);
    }

    // The duals, by the dual simplex method with long steps. It stops once they prove more than `enough`.
    Vector solve(double enough) {
        Vector duals{};
        for (int row = 0; row < ROWS; ++row) add(duals, variables[basis[row]].cost, inverse[row]);
        reduced.resize(variables.size());
        raised.resize(variables.size());
        for (int k = 0; k < length(variables); ++k) {
            reduced[k] = variables[k].cost - dot(duals, variables[k].weights);
            raised[k] = reduced[k] < 0;
        }
        for (int basic : basis) raised[basic] = false;
        for (int pivots = 0; pivots < MOST_BOX_PIVOTS; ++pivots)
            if (!improve(duals, enough)) break;
        return duals;
    }

    // The amount of each variable in the last basis.
    std::vector<double> solution() const {
        std::vector<double> amounts;
        for (int k = 0; k < length(variables); ++k) amounts.push_back(raised[k] ? variables[k].most : 0);
        const Vector rest = left_to_basis();
        for (int row = 0; row < ROWS; ++row) amounts[basis[row]] = dot(inverse[row], rest);
        return amounts;
    }

  private:
    // At this step a variable goes to its other bound, which flattens the ascent.
    struct Turn {
        double step, flattening;
        int variable;
    };
    // A basic variable outside its bounds.
    struct Stray {
        int row = -1;
        double by = 0;
        bool above = false;
    };

    std::array<int, ROWS> basis;
    std::array<Vector, ROWS> inverse;
    std::vector<double> reduced, slopes;
    std::vector<char> raised;  // whether a variable outside the basis is at its most
    std::vector<Turn> turns;

    static double dot(const Vector& p, const Vector& q) {
        return std::inner_product(p.begin(), p.end(), q.begin(), 0.0);
    }

    static void add(Vector& sum, double factor, const Vector& part) {
        for (int row = 0; row < ROWS; ++row) sum[row] += factor * part[row];
    }

    Vector left_to_basis() const {
        Vector rest = rhs;
        for (int k = 0; k < length(variables); ++k)
            if (raised[k]) add(rest, -variables[k].most, variables[k].weights);
        return rest;
    }

    Stray farthest_stray() const {
        const Vector rest = left_to_basis();
        Stray stray;
        double farthest = 1e-7;
        for (int row = 0; row < ROWS; ++row) {
            const double amount = dot(inverse[row], rest);
            const double by = std::max(amount - variables[basis[row]].most, -amount);
            const double distance = by / std::sqrt(dot(inverse[row], inverse[row]));
            if (distance <= farthest) continue;
            farthest = distance;
            stray = {row, by, amount > 0};
        }
        return stray;
    }

    // One pivot, and whether another may help.
    bool improve(Vector& duals, double enough) {
        effort += 10 * length(variables) + 80;
        double value = dot(duals, rhs);
        for (int k = 0; k < length(variables); ++k) value += raised[k] ? reduced[k] * variables[k].most : 0;
        if (value > enough) return false;
        const Stray stray = farthest_stray();
        if (stray.row < 0) return false;

        Vector direction{};
        add(direction, stray.above ? 1 : -1, inverse[stray.row]);
        list_turns(direction);
        double ascent = stray.by, step = 0;
        while (!turns.empty()) {
            const Turn turn = take_first_turn();
            value += ascent * (turn.step - step);
            step = turn.step;
            if (turn.flattening >= ascent * (1 - 1e-9)) {
                add(duals, step, direction);
                pivot(stray, turn);
                return true;
            }
            ascent -= turn.flattening;
            raised[turn.variable] = !raised[turn.variable];
        }
        add(duals, step + 2 * (std::max(0.0, enough - value) + 1) / ascent, direction);  // there is no solution
        return false;
    }

    void list_turns(const Vector& direction) {
        const double tiny = 1e-9 * std::sqrt(dot(direction, direction));
        slopes.resize(variables.size());
        turns.clear();
        for (int k = 0; k < length(variables); ++k) {
            const auto& [weights, cost, most] = variables[k];
            slopes[k] = dot(direction, weights);
            const double size = std::abs(weights[0]) + std::abs(weights[1]) + 1;
            if (most <= 0 || (raised[k] ? -slopes[k] : slopes[k]) <= tiny * size) continue;
            if (std::find(basis.begin(), basis.end(), k) != basis.end()) continue;
            turns.push_back({std::max(0.0, reduced[k] / slopes[k]), std::abs(slopes[k]) * most, k});
        }
    }

    Turn take_first_turn() {
        const auto sooner = [](const Turn& p, const Turn& q) { return p.step < q.step; };
        std::iter_swap(std::min_element(turns.begin(), turns.end(), sooner), turns.end() - 1);
        const Turn first = turns.back();
        turns.pop_back();
        effort += length(turns);
        return first;
    }

    void pivot(const Stray& stray, const Turn& turn) {
        for (int k = 0; k < length(variables); ++k) reduced[k] -= turn.step * slopes[k];
        raised[basis[stray.row]] = stray.above;
        raised[turn.variable] = false;
        basis[stray.row] = turn.variable;
        const Vector& weights = variables[turn.variable].weights;
        const double scale = dot(inverse[stray.row], weights);
        for (double& entry : inverse[stray.row]) entry /= scale;
        for (int row = 0; row < ROWS; ++row)
            if (row != stray.row) add(inverse[row], -dot(inverse[row], weights), inverse[stray.row]);
    }
};

}  // namespace levels
