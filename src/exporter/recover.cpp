#include "exporter/recover.hpp"

#include <fmt/core.h>

#include <utility>

#include "exporter/explore.hpp"
#include "exporter/fold.hpp"
#include "exporter/layout.hpp"
#include "exporter/structure.hpp"

namespace menagerie::exporter {
namespace {

// Beyond these, the source would be too large for a compiler, and writing it would take gigabytes.
constexpr std::size_t kLargestCode = std::size_t{2} << 20;
constexpr std::int64_t kMostPortVariables = std::int64_t{1} << 24;

bool readsSpoiledValue(const Flow& flow) {
    bool reads = false;
    const auto note = [&](const Node& node) { reads = reads || node.op == Op::Spoiled; };
    for (const Block& block : flow.blocks) {
        for (const Statement& statement : block.statements) forEachRead(statement, note);
        if (block.condition) forEachRead(when(block.condition, {}), note);
    }
    return reads;
}

std::variant<Program, Refusal> recoverWith(const beast::Image& image, Purpose purpose, bool findsIdioms) {
    const Survey survey(image);
    Setting setting{.image = image,
                    .survey = survey,
                    .limits = image.limits(),
                    .trustsAims = purpose == Purpose::Lift,
                    .findsIdioms = findsIdioms};
    std::optional<Flow> explored = explore(setting);
    if (!explored) {
        return Refusal{fmt::format("it has {} bytes of code, and the limit with a computed jump is {}",
                                   image.code.size(), kLargestOpenCode)};
    }
    Flow& flow = *explored;
    Program program;
    program.hasComputedJumps = flow.isOpen;
    const RuntimeNeeds needs = layOut(setting, flow, program);
    // Folding empties blocks and settles tests, which makes longer blocks to fold.
    for (int round = 0; round < 2; ++round) {
        straighten(flow);
        foldAssignments(flow, program);
    }
    if (findsIdioms && readsSpoiledValue(flow)) return recoverWith(image, purpose, false);
    straighten(flow);
    joinConditions(flow);
    straighten(flow);
    append(program.main.body, structure(std::move(flow), purpose == Purpose::Export));
    program.main.hasResult = true;
    addRuntime(program, needs);
    return program;
}

}  // namespace

std::variant<Program, Refusal> recoverProgram(const beast::Image& image, Purpose purpose) {
    if (image.code.size() > kLargestCode) {
        return Refusal{fmt::format("it has {} bytes of code, and the limit is {}", image.code.size(), kLargestCode)};
    }
    std::int64_t portVariables = 0;
    for (const beast::Port& port : image.ports) portVariables += port.span.count;
    if (portVariables > kMostPortVariables) {
        return Refusal{
            fmt::format("it has {} inputs and outputs, and the limit is {}", portVariables, kMostPortVariables)};
    }

    return recoverWith(image, purpose, true);
}

}  // namespace menagerie::exporter
