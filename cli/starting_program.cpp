#include "starting_program.hpp"

#include <fmt/core.h>

#include "beast/loaded_file.hpp"
#include "evolve/evolved_program.hpp"
#include "exporter/lift.hpp"
#include "program_file.hpp"
#include "script_compiler/compiler.hpp"

namespace menagerie::cli {
namespace {

[[noreturn]] void failToStart(const std::string& path, const std::string& reason) {
    throw Failure{ExitStatus::BadProgram, "the search cannot start from this program: " + reason, "", path};
}

outline::Outline fromScript(ProgramFile file, const evolve::Examples& examples, Host& host) {
    // The script's ports are the columns, but for one that is printed.
    const evolve::Problem problem(examples);
    std::vector<evolve::Place> places = problem.inputs;
    for (const evolve::Target& target : problem.targets) {
        if (!problem.printedTarget || &target != &problem.targets[*problem.printedTarget])
            places.push_back(target.place);
    }
    outline::Outline ports;
    for (const evolve::Place place : places) {
        if (place.isList) {
            ports.lists.push_back(problem.frame.lists[place.slot]);
        } else {
            ports.variables.push_back(problem.frame.variables[place.slot]);
        }
    }
    auto compiled =
        script_compiler::compileScript(SourceText(file.name, std::move(file.contents)), ports.variables, ports.lists);
    if (auto* program = std::get_if<outline::Outline>(&compiled)) return std::move(*program);
    for (const Diagnostic& error : std::get<std::vector<Diagnostic>>(compiled)) host.report(error);
    failToStart(file.name, "it does not compile to BEAST");
}

outline::Outline fromAssembly(const ProgramFile& file, Host& host) {
    const std::optional<beast::LoadedFile> loaded = beast::LoadedFile::open(file, host);
    if (!loaded) failToStart(file.name, "it does not assemble");
    if (auto genome = evolve::genomeIn(file.contents, loaded->image())) return std::move(*genome);
    auto lifted = exporter::liftOutline(loaded->image());
    if (const auto* refusal = std::get_if<exporter::Refusal>(&lifted)) failToStart(file.name, refusal->message);
    return std::get<outline::Outline>(std::move(lifted));
}

}  // namespace

outline::Outline readStartingProgram(const std::string& path, const evolve::Examples& examples, Host& host) {
    Invocation reading;
    reading.files = {path};
    Program program = openProgram(reading);
    const bool isSource = program.file.form == ProgramForm::Source;
    if (isSource && program.machine == findKind("zoo")->machine)
        return fromScript(std::move(program.file), examples, host);
    if (isSource && program.machine == findKind("basm")->machine) return fromAssembly(program.file, host);
    throw Failure{ExitStatus::Usage, fmt::format("--start-from takes a .zoo or a .basm file, not '{}'", path)};
}

}  // namespace menagerie::cli
