// A family's rows in the master. Under job prices, jobs without a row of their own share a few, which price them by a
// smooth function of their times (models/levels.md, "Shared rows").
#pragma once

#include "column.hpp"

namespace levels {

class Cover {
  public:
    struct Part {
        int row = 0;
        double weight = 0;
    };

    std::vector<std::array<Part, 2>> parts;  // for each row of jobs, what one of its jobs adds to the master's rows
    std::vector<double> demands;             // the right-hand sides of those
    std::vector<char> own;                   // for each row of jobs, whether it has one to itself
    int least_sharing = 0;                   // fewer rows of jobs than this do not share

    // For a column that is a whole partition.
    Cover() : parts{{Part{0, 1}, Part{}}}, demands{1}, own{true} {}

    Cover(const Family& family, std::vector<char> chosen, int least)
        : parts(family.rows.size()), own(std::move(chosen)), least_sharing(least) {
        std::vector<int> sharing;
        for (int row = 0; row < length(own); ++row) {
            own[row] |= size_of(family.rows[row]) == 0;
            if (!own[row]) sharing.push_back(row);
        }
        if (length(sharing) < least_sharing) {
            own.assign(own.size(), true);
            sharing.clear();
        }
        for (int row = 0; row < length(own); ++row) {
            if (!own[row]) continue;
            parts[row][0] = {length(demands), 1};
            demands.push_back(0);
        }
        if (!sharing.empty()) share(family, sharing);
        for (int row = 0; row < length(own); ++row)
            for (const Part& part : parts[row])
                demands[part.row] += part.weight * static_cast<double>(family.rows[row].count);
    }

    bool complete() const { return std::find(own.begin(), own.end(), false) == own.end(); }

    // About as many as a family's job prices come to need in the master.
    static int usual_rows(const Family& family) {
        const int all = length(family.rows);
        return family.limits_size() ? all : std::min(all, USUAL_ROWS + static_cast<int>(USUAL_ROW_SHARE * all));
    }

    static double size_of(const Row& row) { return static_cast<double>(row.time[0] + row.time[1]); }

  private:
    static double slant_of(const Row& row) { return static_cast<double>(row.time[1]) / size_of(row); }

    // Each shared row stands at the slant of one of the jobs. A job's size goes to the two next to its own slant.
    void share(const Family& family, std::vector<int> sharing) {
        const std::vector<Row>& rows = family.rows;
        const auto flatter = [&](int p, int q) { return slant_of(rows[p]) < slant_of(rows[q]); };
        std::stable_sort(sharing.begin(), sharing.end(), flatter);
        double work = 0;
        double sizes = 0;
        for (int row : sharing) {
            work += size_of(rows[row]) * static_cast<double>(rows[row].count);
            sizes += size_of(rows[row]);
        }
        const double spacing = work / std::clamp(length(sharing) / 3, 1, SHARED_ROWS);
        std::vector<double> knots{slant_of(rows[sharing[0]])};
        double since = 0;
        for (int row : sharing) {
            since += size_of(rows[row]) * static_cast<double>(rows[row].count);
            if (slant_of(rows[row]) == knots.back() || (since < spacing && row != sharing.back())) continue;
            knots.push_back(slant_of(rows[row]));
            since = 0;
        }
        const int first = length(demands);
        demands.resize(first + knots.size());
        for (int row : sharing) {
            const double slant = slant_of(rows[row]);
            const double size = size_of(rows[row]) * length(sharing) / sizes;
            const int above = static_cast<int>(std::lower_bound(knots.begin(), knots.end() - 1, slant) - knots.begin());
            const int below = std::max(0, above - 1);
            const double near = above ? (knots[above] - slant) / (knots[above] - knots[below]) : 0;
            parts[row] = {Part{first + above, size * (1 - near)}, Part{first + below, size * near}};
        }
    }
};

}  // namespace levels
