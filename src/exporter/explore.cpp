#include "exporter/explore.hpp"

#include <set>
#include <utility>

namespace menagerie::exporter {
namespace {

constexpr std::size_t kLeastWork = 40'000'000;
constexpr std::size_t kWorkPerByte = 16;
constexpr std::size_t kMostKnownPoints = 50'000;
/// Subroutines are written out for each call, which may add this many blocks.
constexpr std::size_t kMostCopies = 5'000;
constexpr int kPassesBeforeWidening = 1;

Knowledge knowledgeAtStart(const Setting& setting) {
    if (setting.insight != Insight::Full) {
        return {{}, std::make_shared<RunMap>(kAnyKind), std::make_shared<RunMap>(kUnknownString)};
    }
    Knowledge knowledge{{}, std::make_shared<RunMap>(kAbsent), std::make_shared<RunMap>(kUnsetString)};
    std::map<std::int32_t, Range> lengths;
    for (const beast::Port& port : setting.image.ports) {
        knowledge.kinds->set(cellsOf(port), kindOfPort(port));
        if (hasOwnLength(port, setting.survey)) lengths[port.span.first] = {0, itemsOf(port).count()};
    }
    Reasoner reasoner(knowledge);
    for (const std::int32_t index : setting.survey.tracked) {
        const auto region = setting.survey.regionOf(index);
        const Range ofInput = lengths.contains(index) ? lengths[index] : Range{};
        knowledge.values.push_back(
            reasoner.unknown(region && setting.survey.regions[*region].inputs > 0 ? ofInput : only(0)));
    }
    return knowledge;
}

/// Writes blocks again and again, until what is known at each point holds for every way to it.
class Explorer {
public:
    explicit Explorer(Setting& setting) : setting_(setting) {}

    /// Nothing if the setting's insight cannot be had.
    std::optional<Flow> run() {
        const Point start{setting_.image.code.empty() ? Point::kEnd : 0};
        arrive(start, knowledgeAtStart(setting_), false);
        while (!pending_.empty()) {
            const Point point = pending_.extract(pending_.begin()).value();
            const WrittenBlock block = writeBlock(setting_, point, visits_.at(point).knowledge);
            for (const WrittenBlock::Exit& exit : block.exits) {
                arrive(exit.point, exit.knowledge, exit.point.address <= point.address);
            }
            if (block.isLost || isTooCostly()) return std::nullopt;
        }
        return writeAll();
    }

private:
    struct Visit {
        Knowledge knowledge;
        std::size_t number = 0;
        int passes = 0;
    };

    [[nodiscard]] bool isTooCostly() const {
        return setting_.insight == Insight::Full &&
               (setting_.work > setting_.mostWork || visits_.size() > kMostKnownPoints || copies_ > kMostCopies);
    }

    void arrive(const Point& point, const Knowledge& knowledge, bool goesBack) {
        const auto [found, isNew] = visits_.try_emplace(point, Visit{knowledge, visits_.size()});
        Visit& visit = found->second;
        if (isNew && !point.returns.empty()) ++copies_;
        setting_.work += knowledge.values.size() + point.returns.size();
        if (visit.knowledge.kinds != knowledge.kinds || visit.knowledge.strings != knowledge.strings) {
            for (const Knowledge* side : {&knowledge, &std::as_const(visit.knowledge)}) {
                setting_.work += kWorkPerRun * (side->kinds->runCount() + side->strings->runCount());
            }
        }
        const bool widens = goesBack && visit.passes++ >= kPassesBeforeWidening;
        const std::span<const std::int64_t> thresholds = setting_.survey.thresholds;
        if (visit.knowledge.join(knowledge, thresholds.first(widens ? thresholds.size() : 0)) || isNew) {
            pending_.insert(point);
        }
    }

    Flow writeAll() {
        setting_.indexed = RunMap(0);
        setting_.mostWork = SIZE_MAX;
        Flow flow{std::vector<Block>(visits_.size())};
        for (const auto& [point, visit] : visits_) {
            WrittenBlock written = writeBlock(setting_, point, visit.knowledge);
            Block& block = flow.blocks[visit.number];
            block = {point.address == Point::kEnd ? INT32_MAX : point.address, std::move(written.statements),
                     written.condition};
            for (const WrittenBlock::Exit& exit : written.exits) {
                block.successors.push_back(visits_.at(exit.point).number);
            }
        }
        return flow;
    }

    Setting& setting_;
    std::map<Point, Visit> visits_;
    std::set<Point> pending_;
    std::size_t copies_ = 0;
};

Flow writeEveryAddress(Setting& setting) {
    Flow flow{.blocks = {}, .isOpen = true};
    const Knowledge nothing = knowledgeAtStart(setting);
    for (std::int32_t address = 0; beast::contains(setting.image.code, address); ++address) {
        flow.blocks.push_back({address, writeBlock(setting, {address}, nothing).statements});
    }
    return flow;
}

}  // namespace

std::optional<Flow> explore(Setting& setting) {
    for (const beast::Port& port : setting.image.ports) {
        setting.existing.set(cellsOf(port), 1);
        // Only variables outside the memory can take the room of those in it.
        const Range cells = cellsOf(port);
        setting.mayFillMemory =
            setting.mayFillMemory || cells.low < 0 || std::cmp_greater_equal(cells.high, setting.limits.memory);
    }
    for (const Insight insight : {Insight::Full, Insight::Flow}) {
        setting.insight = insight;
        setting.mostWork = insight == Insight::Full ? kLeastWork + kWorkPerByte * setting.image.code.size() : SIZE_MAX;
        if (std::optional<Flow> flow = Explorer(setting).run()) return flow;
    }
    if (setting.image.code.size() > kLargestOpenCode) return std::nullopt;
    setting.insight = Insight::None;
    return writeEveryAddress(setting);
}

bool hasOwnLength(const beast::Port& port, const Survey& survey) {
    if (!port.isList || port.behavior != beast::Behavior::Input) return false;
    const Region& region = survey.regions[*survey.regionOf(port.span.first)];
    return region.inputs + region.outputs == 1;
}

std::int32_t kindOfPort(const beast::Port& port) { return port.behavior == beast::Behavior::Input ? kInput : kOutput; }

}  // namespace menagerie::exporter
