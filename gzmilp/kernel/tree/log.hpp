// The steps of the tree's proof, parents first, if a certificate is wanted. docs/certificates.md says what each means.
#pragma once

#include "../problem.hpp"

namespace tree {

class TreeLog {
  public:
    enum Tag : Int { RULES, RAMP, STEP, REST, TAKE, JOBS, PLACED };

    explicit TreeLog(bool wanted) : enabled(wanted) {}

    // Each step is its tag, and a list after its length.
    void add(Tag tag, std::initializer_list<Int> values = {}) {
        if (!enabled) return;
        data.insert(data.end(), {Int{tag}, static_cast<Int>(values.size())});
        data.insert(data.end(), values);
    }

    std::size_t size() const { return data.size(); }
    void cut_back(std::size_t mark) { data.resize(mark); }
    void erase(std::size_t from, std::size_t to) { data.erase(data.begin() + from, data.begin() + to); }
    // Such a proof would take a checker many hours.
    bool overflows() const { return data.size() > 20'000'000; }

    std::vector<Int> data;

  private:
    bool enabled;
};

}  // namespace tree
