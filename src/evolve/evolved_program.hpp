#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "beast/image.hpp"
#include "evolve/search/problem.hpp"

namespace menagerie::evolve {

/// Code from the search as a `.basm` file. The file begins with the program in pseudo-code, and its last line is a
/// comment with the genome, from which another search can start.
struct EvolvedProgram {
    EvolvedProgram(const Problem& problem, const outline::Code& code);

    std::string assembly;
    std::string pseudoCode;
    beast::Image image;
    std::size_t instructions = 0;
};

/// The genome in the last line of `assembly`, as an outline without prints. Nothing if there is none, or if the
/// instructions in `image` have been edited since.
[[nodiscard]] std::optional<outline::Outline> genomeIn(std::string_view assembly, const beast::Image& image);

}  // namespace menagerie::evolve
