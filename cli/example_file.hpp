#pragma once

#include <span>
#include <string>

#include "evolve/examples/score.hpp"
#include "invocation.hpp"
#include "support/host.hpp"

namespace menagerie::cli {

/// A user's table of examples. What is wrong with it is thrown as a `Failure` that names the file and the line.
class ExampleFile {
public:
    /// `-` is standard input.
    explicit ExampleFile(const std::string& path);

    /// All its columns, to learn from. The host is warned of rows that contradict each other.
    [[nodiscard]] evolve::Examples forTraining(std::span<const std::string> targets, Host& host) const;
    /// The columns that a program has a use for.
    [[nodiscard]] evolve::Examples forProgram(const beast::Image& image, std::span<const std::string> targets) const;

    /// The inputs of a program that is being evolved, and the columns of its `outputs`.
    [[nodiscard]] evolve::Examples forOutputs(const beast::Image& image,
                                              const std::vector<evolve::Column>& outputs) const;

    /// Such as "2 of 100 cases wrong", with a line for each of the first `mistakes`.
    [[nodiscard]] std::string describe(const evolve::Score& score, std::size_t mistakes) const;
    [[nodiscard]] const std::string& name() const { return name_; }

private:
    std::string name_;
    evolve::ExampleTable table_;
};

/// Runs `use`, and turns what it has against the file `name` into a `Failure`.
auto blamingFile(const std::string& name, auto use) {
    try {
        return use();
    } catch (const evolve::Error& error) {
        const auto* const placed = dynamic_cast<const evolve::ErrorAtLine*>(&error);
        throw Failure{ExitStatus::BadProgram, error.what(), "", name, placed ? placed->line : 0};
    }
}

}  // namespace menagerie::cli
