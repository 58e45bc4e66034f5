#pragma once

#include <optional>
#include <string>

#include "evolve/examples/score.hpp"
#include "evolve/session.hpp"

namespace menagerie::evolve {

/// How a program does on the examples in one file.
struct Verdict {
    std::string file;
    Score score;
};

/// An HTML page about a finished run. It needs no other file, and has no scripts.
[[nodiscard]] std::string writeReport(const Session& session, const EvolvedProgram& program, const Verdict& training,
                                      const std::optional<Verdict>& test);

}  // namespace menagerie::evolve
