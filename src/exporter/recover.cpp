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

    const Survey survey(image);
    Setting setting{.image = image, .survey = survey, .limits = image.limits(), .trustsAims = purpose == Purpose::Lift};
    Flow flow = explore(setting);
    Program program;
    program.hasComputedJumps = flow.isOpen;
    const RuntimeNeeds needs = layOut(setting, flow, program);
    // Folding empties blocks and settles tests, which makes longer blocks to fold.
    for (int round = 0; round < 2; ++round) {
        straighten(flow);
        foldAssignments(flow, program);
    }
    straighten(flow);
    joinConditions(flow);
    straighten(flow);
    append(program.main.body, structure(std::move(flow), purpose == Purpose::Export));
    program.main.hasResult = true;
    addRuntime(program, needs);
    return program;
}

}  // namespace menagerie::exporter
