#include "embedding/workspace.hpp"

#include <fmt/core.h>

#include <array>

#include "embedding/values.hpp"
#include "yazoo/foreign/c_data.hpp"
#include "yazoo/objects/place.hpp"
#include "yazoo/objects/tracer.hpp"

namespace menagerie::embedding {

using namespace yazoo;

namespace {

/// Whether a script could write it, which rules out the keywords too.
bool isName(std::string_view text) {
    NameTable names;
    return std::holds_alternative<CompiledScript>(compile(fmt::format("{} :: slong", text), names)) && names.find(text);
}

/// Script code does the assigning, since a resize or a warning needs a frame to happen in.
Variable* makeHelper(Runtime& runtime, const char* text) {
    Script* const script = std::get<Script*>(runtime.compile(SourceText("", text)));
    script->isInternal = true;
    return runtime.machine().space.makeVariable(script->whole().type());
}

}  // namespace

/// Never called: being a native function is what gets its cells traced.
class Workspace::HeldCells final : public NativeFunction {
public:
    struct SharedArray {
        Variable* array;
        Variable* column;
    };

    HeldCells() : NativeFunction("") {}

    Value call(Machine& /*machine*/, const BuiltinCall& /*call*/) override { return Value::ofVoid(); }
    void trace(Tracer& tracer) const override {
        tracer.mark(assignScalar);
        tracer.mark(assignArray);
        for (const auto& [array, column] : shared) {
            tracer.mark(array);
            tracer.mark(column);
        }
    }

    Variable* assignScalar = nullptr;
    Variable* assignArray = nullptr;
    std::vector<SharedArray> shared;
};

Workspace::Workspace(Runtime& runtime)
    : runtime_(runtime), space_(runtime.machine().space), root_(runtime.machine().roots.size()) {
    runtime.machine().roots.push_back(nullptr);
}

Workspace::HeldCells& Workspace::held() {
    if (held_ == nullptr) {
        const auto cells = std::make_shared<HeldCells>();
        cells->assignScalar = makeHelper(runtime_, "code, args[1] = args[2]");
        cells->assignArray = makeHelper(runtime_, "code, args[1][*] = args[2][*]");
        runtime_.machine().roots[root_] = makeNativeFunction(runtime_.machine(), cells);
        held_ = cells.get();
    }
    return *held_;
}

Value Workspace::read(std::string_view path) {
    std::size_t end = path.find('.');
    Found found = runtime_.findGlobal(path.substr(0, end));
    while (found) {
        Value value = Place::wholeMember(found).value();
        if (end == std::string_view::npos) return value;
        const std::size_t start = end + 1;
        end = path.find('.', start);
        const std::optional<Word> id = runtime_.names().find(path.substr(start, end - start));
        std::uint32_t hint = 0;
        found = id && value.kind == Kind::Composite ? search(value.span(), nullptr, *id, hint) : Found{};
    }
    fail(ErrorCode::MemberNotDefined, fmt::format("there is no {}", yazoo::quoted(path.substr(0, end))));
}

void Workspace::assign(std::string_view path, const Value& value) {
    if (value.form == Form::Void) fail(ErrorCode::MemberIsVoid, "there is no value to assign");
    const bool isArray = value.kind == Kind::Composite;
    // The library's names are shadowed, as by a script's define.
    if (path.find('.') == std::string_view::npos && runtime_.findGlobal(path).owner.variable != runtime_.workspace())
        return define(path, isArray ? value.variable : space_.box(value));
    Variable* const helper = isArray ? held().assignArray : held().assignScalar;
    callFunction(runtime_.machine(), Value::ofElement(helper), std::array{read(path), value});
}

void Workspace::define(std::string_view name, Variable* variable) {
    if (!isName(name)) fail(ErrorCode::ErrorInArgument, fmt::format("{} is not a name", yazoo::quoted(name)));
    const Word id = runtime_.intern(name);
    Variable& workspace = *runtime_.workspace();
    if (const std::uint32_t old = workspace.shape->find(id); old != kNoMember) space_.removeMember(workspace, old);
    space_.addMember(workspace, {id, variable->type(), 0, variable->kind}, {variable});
}

void Workspace::share(std::string_view name, YazooType type, void* data, std::size_t count) {
    Variable* const column = space_.makeVariable(elementType(space_, type, data, count), 0, nullptr, true);
    if (count > 0) column->data = static_cast<std::byte*>(data);
    column->count = static_cast<std::uint32_t>(count);
    Variable* const array = foreign::makeArrayOf(space_, column);
    std::vector<HeldCells::SharedArray>& shared = held().shared;
    shared.reserve(shared.size() + 1);
    define(name, array);
    if (count > 0) shared.push_back({array, column});
}

void Workspace::unshare(const void* data) {
    std::vector<HeldCells::SharedArray>& shared = held().shared;
    for (std::size_t index = shared.size(); index-- > 0;) {
        const auto [array, column] = shared[index];
        if (column->data != data) continue;
        const std::size_t bytes = column->count * column->elementBytes();
        space_.heap.resizeBuffer(*column, bytes, bytes);
        const ColumnEdit relocation{column, {1, column->count}};
        space_.observer.elementsMoved(*array, kNoMember, relocation.edit, {&relocation, 1});
        space_.noteChange(*column);
        space_.noteChange(*array);
        shared.erase(shared.begin() + static_cast<std::ptrdiff_t>(index));
    }
}

}  // namespace menagerie::embedding
