#include "evolve/evolved_program.hpp"

#include <fmt/core.h>

#include "beast/assembler.hpp"
#include "evolve/presentation.hpp"
#include "evolve/saved_outline.hpp"
#include "outline/assembly.hpp"
#include "outline/describe.hpp"
#include "support/diagnostic.hpp"

namespace menagerie::evolve {
namespace {

/// A fingerprint of the bytecode follows, and then the outline. The number is the version of this line.
std::string genomeMark(const beast::Image& image) {
    return fmt::format("# genome 1 {:016x} ", fingerprint(image.code));
}

std::vector<std::string> headingFor(const Problem& problem, const outline::Outline& program) {
    std::vector<std::string> heading{"Evolved by Menagerie. In short:", ""};
    for (const outline::DescribedLine& line : describe(program, program.main))
        heading.push_back(std::string(4 * (line.depth + 1), ' ') + line.text);
    heading.insert(heading.end(),
                   {"", "Variables start at 0, and lists count from 0. A missing item is 0, as is a division by 0."});
    for (std::size_t index = 0; index < problem.targets.size(); ++index) {
        const std::string name = printable(problem.examples.outputs[index].name);
        if (problem.printedTarget == index) {
            heading.push_back(fmt::format("What it prints is the column \"{}\".", name));
        } else if (problem.targets[index].form) {
            heading.push_back(fmt::format("The output for the column \"{}\" is the number of a string.", name));
        }
    }
    return heading;
}

}  // namespace

EvolvedProgram::EvolvedProgram(const Problem& problem, const outline::Code& code) {
    const outline::Outline program = present(problem, code);
    pseudoCode = outline::pseudoCode(program, program.main);
    assembly = writeAssembly(program, headingFor(problem, program));
    auto assembled = beast::assemble(SourceText("", assembly));
    if (const auto* errors = std::get_if<std::vector<Diagnostic>>(&assembled))
        throw Error("the program cannot be assembled: " + errors->front().message);
    image = std::get<beast::Image>(std::move(assembled));

    beast::Instruction instruction;
    for (std::int32_t address = 0; beast::contains(image.code, address); address = instruction.next, ++instructions)
        std::ignore = decode(image.code, address, instruction);

    outline::Outline genome = problem.frame;
    genome.main = code;
    assembly += fmt::format("\n{}{}\n", genomeMark(image), dump(saveOutline(genome)));
}

std::optional<outline::Outline> genomeIn(std::string_view assembly, const beast::Image& image) {
    const std::string mark = genomeMark(image);
    const std::size_t start = assembly.rfind(mark);
    if (start == std::string_view::npos) return std::nullopt;
    const std::string_view line = assembly.substr(start + mark.size());
    try {
        return loadOutline(Json::parse(line.substr(0, line.find_first_of("\r\n"))));
    } catch (const std::runtime_error&) {
        return std::nullopt;
    } catch (const Json::exception&) {
        return std::nullopt;
    }
}

}  // namespace menagerie::evolve
