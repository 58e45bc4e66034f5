#pragma once

#include <cstddef>

#include "menagerie/evolve.hpp"

namespace menagerie::cli {

/// One line about a search that is rewritten in place, if standard error is a terminal. It is wiped at the end.
class ProgressLine {
public:
    explicit ProgressLine(std::size_t cases);
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { wipe(); }

    void show(const evolve::Progress& progress);
    void wipe();

private:
    std::size_t cases_;
    bool isOnTerminal_;
    bool isShown_ = false;
    double shownAt_ = 0;
};

}  // namespace menagerie::cli
