#include "yazoo/library/hash_map.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "yazoo/interp/hosting.hpp"
#include "yazoo/library/building.hpp"
#include "yazoo/library/hash_table.hpp"
#include "yazoo/library/library_call.hpp"
#include "yazoo/library/quick_function.hpp"
#include "yazoo/objects/search_path.hpp"

// `hash_map` is a class like any other, so that it can be a field, an array's element or a base class. Its constructor
// hands over to `construct`, which adds the methods and a proxy member for each instance's `HashTable`.

namespace menagerie::yazoo {
namespace {

// IDs that no name table reaches.
constexpr Word kConstructId = Word{1} << 40;
constexpr Word kStorageId = kConstructId + 1;

/// One instance of the class.
class Map {
public:
    /// Nothing if the composite is no map.
    static std::optional<Map> of(ObjectSpace& space, const Span& composite) {
        const std::uint32_t position = composite.variable->shape->find(kStorageId);
        if (position == kNoMember) return std::nullopt;
        const Span links = spanBelow(composite, composite.variable->slots[position]);
        if (links.variable == nullptr || links.variable->kind != Kind::Links || links.count != 1) return std::nullopt;
        return Map(space, links);
    }

    /// The one whose method is running.
    static Map of(const LibraryCall& call) {
        std::optional<Map> map = call.path == nullptr ? std::nullopt : of(call.space, enter(*call.path, call.self));
        if (!map) fail(ErrorCode::ErrorInArgument, "the method must be called on one hash map");
        return *map;
    }

    /// Nothing until a key has been set.
    [[nodiscard]] std::optional<HashTable> table() const {
        Variable* const storage = links_.variable->slots[links_.offset].target;
        return storage == nullptr ? std::nullopt : std::optional(HashTable::of(*storage));
    }

    [[nodiscard]] std::uint32_t find(const HashTable::Key& key) const {
        const std::optional<HashTable> now = table();
        return now ? now->find(key) : HashTable::kNoEntry;
    }

    void set(const HashTable::Key& key, const Value& value) const {
        std::optional<HashTable> now = table();
        const std::uint32_t entry = now ? now->find(key) : HashTable::kNoEntry;
        if (entry == HashTable::kNoEntry && (!now || now->isFull())) {
            constexpr std::uint32_t kFirstCapacity = 4;
            Variable* const storage = now ? now->rebuilt(space_) : HashTable::make(space_, kFirstCapacity);
            space_.link(*links_.variable, links_.variable->slots[links_.offset], {storage});
            now.emplace(*storage);
        }
        now->setValue(space_, entry != HashTable::kNoEntry ? entry : now->add(key), value);
    }

    /// The keys, the values, or both in turn.
    [[nodiscard]] std::vector<Value> contents(bool keys, bool values) const {
        std::vector<Value> found;
        const std::optional<HashTable> now = table();
        for (std::uint32_t entry = 0; now && entry < now->used(); ++entry) {
            if (keys && now->isLive(entry)) found.push_back(now->keyOf(entry));
            if (values && now->isLive(entry)) found.push_back(now->valueOf(entry));
        }
        return found;
    }

private:
    Map(ObjectSpace& space, const Span& links) : space_(space), links_(links) {}

    ObjectSpace& space_;
    Span links_;
};

Span variableFor(ObjectSpace& space, const Value& value) {
    if (value.form == Form::Void) return {};
    return value.form == Form::Held ? Span{space.box(value)} : value.span();
}

/// An ordinary array if all are numbers or strings of one type, else an array of proxies.
Value arrayOf(ObjectSpace& space, std::span<const Value> values) {
    const Kind kind = values.empty() ? Kind::String : values[0].kind;
    if (isScalar(kind) && std::ranges::all_of(values, [&](const Value& value) { return value.kind == kind; })) {
        Variable* const array = makeArray(space, kind, values.size());
        for (std::size_t index = 0; index < values.size(); ++index)
            std::memcpy(array->slots[0].target->element(index), values[index].address, scalarBytes(kind));
        return Value::ofElement(array);
    }
    Variable* const links = space.makeLinks(static_cast<std::uint32_t>(values.size()), true);
    for (std::size_t index = 0; index < values.size(); ++index) {
        const Span target = variableFor(space, values[index]);
        if (target.variable != nullptr) space.link(*links, links->slots[index], target);
    }
    Variable* const array = makeBlank(space);
    space.addMember(*array, {0, nullptr, Member::kIsWide | Member::kIsProxy | Member::kIsUnjammable},
                    {links, 0, links->count});
    return Value::ofElement(array);
}

HashTable::Key keyIn(const LibraryCall& call) { return HashTable::Key::of(call.arguments[0], 0); }

Value setKey(LibraryCall& call) {
    Map::of(call).set(keyIn(call), call.arguments[1]);
    return Value::ofVoid();
}

Value getKey(LibraryCall& call) {
    const Map map = Map::of(call);
    if (const std::uint32_t entry = map.find(keyIn(call)); entry != HashTable::kNoEntry)
        return map.table()->valueOf(entry);
    return call.size() > 1 ? heldCopy(call.arguments[1]) : Value::ofVoid();
}

Value hasKey(LibraryCall& call) {
    const HashTable::Key key = keyIn(call);
    return Value::ofInteger(Map::of(call).find(key) != HashTable::kNoEntry ? 1 : 0);
}

Value eraseKey(LibraryCall& call) {
    const HashTable::Key key = keyIn(call);
    const Map map = Map::of(call);
    if (const std::uint32_t entry = map.find(key); entry != HashTable::kNoEntry) map.table()->erase(call.space, entry);
    return Value::ofVoid();
}

// What the methods that loops call most do once the key has been sought. Each returns false for what is not usual.

bool finishSet(HashTable& table, std::uint32_t entry, std::span<const Value> arguments, Value& result) {
    if (entry == HashTable::kNoEntry || !table.overwriteNumber(entry, arguments[1])) return false;
    result.setTag(Form::Void);
    return true;
}

bool finishGet(HashTable& table, std::uint32_t entry, std::span<const Value> arguments, Value& result) {
    if (entry != HashTable::kNoEntry) return table.readValue(entry, result);
    if (arguments.size() < 2 || (arguments[1].kind != Kind::Slong && arguments[1].kind != Kind::Double)) return false;
    result.hold(arguments[1].kind, arguments[1].read<std::int64_t>());
    return true;
}

bool finishHas(HashTable& /*table*/, std::uint32_t entry, std::span<const Value> /*arguments*/, Value& result) {
    result.holdInteger(entry != HashTable::kNoEntry ? 1 : 0);
    return true;
}

/// The storage of the map that has `method`, if the map is not part of an array and has no base class.
Variable* usualStorage(const Variable& method) {
    const Variable* const map = method.paths == nullptr ? nullptr : static_cast<const Scope*>(method.paths)->object;
    if (map == nullptr || map->isColumn() || map->shape->size == 0) return nullptr;
    const Member& member = map->shape->member(0);
    if (member.id != kStorageId || member.flags != Member::kIsProxy) return nullptr;
    Variable* const storage = map->slots[0].target->slots[0].target;
    return storage != nullptr && HashTable::isSound(*storage) ? storage : nullptr;
}

/// A `QuickCall` for a key of the kind `kKey`.
template <Value (*kMethod)(LibraryCall&), auto kFinish, Kind kKey>
[[gnu::flatten, gnu::noinline]] std::int64_t seekKey(void* context, Variable* self, std::int64_t instance,
                                                     const Value* arguments, std::int64_t count,
                                                     Value* result) noexcept {
    if (Variable* const storage = usualStorage(*self)) [[likely]] {
        HashTable table(*storage);
        const std::uint32_t entry =
            table.seek(kKey == Kind::String
                           ? HashTable::Key::ofText(arguments->read<Text*>())
                           : HashTable::Key::ofInteger(kKey == Kind::Slong
                                                           ? arguments->read<std::int64_t>()
                                                           : static_cast<std::int64_t>(arguments->read<double>())));
        if (entry != HashTable::kDamaged && kFinish(table, entry, std::span(arguments, count), *result)) [[likely]]
            return 1;
    }
    return runWithoutFrame<kMethod>(context, self, instance, arguments, count, result);
}

bool isWholeDouble(const Value& key) {
    if (key.kind != Kind::Double || !(std::fabs(key.read<double>()) < 0x1p63)) return false;
    return key.read<double>() == static_cast<double>(static_cast<std::int64_t>(key.read<double>()));
}

template <Value (*kMethod)(LibraryCall&), auto kFinish>
std::int64_t seekQuickly(void* context, Variable* self, std::int64_t instance, const Value* arguments,
                         std::int64_t count, Value* result) noexcept {
    const QuickCall::Function way = arguments->kind == Kind::Slong    ? seekKey<kMethod, kFinish, Kind::Slong>
                                    : arguments->kind == Kind::String ? seekKey<kMethod, kFinish, Kind::String>
                                    : isWholeDouble(*arguments)       ? seekKey<kMethod, kFinish, Kind::Double>
                                                                      : runWithoutFrame<kMethod>;
    return way(context, self, instance, arguments, count, result);
}

template <Value (*kMethod)(LibraryCall&), auto kFinish>
constexpr LibraryEntry seekingMethod(std::string_view usage, std::size_t least, std::size_t most) {
    return {usage, "", kMethod, least, most, nullptr, seekQuickly<kMethod, kFinish>};
}

Value countKeys(LibraryCall& call) {
    const std::optional<HashTable> table = Map::of(call).table();
    return Value::ofInteger(table ? table->count() : 0);
}

constexpr auto kMapMethods = std::to_array<LibraryEntry>({
    seekingMethod<setKey, finishSet>("set(key, value)", 2, 2),
    seekingMethod<getKey, finishGet>("get(key [, default])", 1, 2),
    seekingMethod<hasKey, finishHas>("has(key)", 1, 1),
    quickFunction<eraseKey>("erase(key)", "", 1, 1),
    quickFunction<countKeys>("count()", "", 0, 0),
    {"keys()", "", [](LibraryCall& call) { return arrayOf(call.space, Map::of(call).contents(true, false)); }, 0, 0},
    {"values()", "", [](LibraryCall& call) { return arrayOf(call.space, Map::of(call).contents(false, true)); }, 0, 0},
});

/// The members of `templates` are the native function that calls this, and then one of each method.
void constructMap(ObjectSpace& space, const Span& instances, const Variable& templates) {
    Variable& map = *instances.variable;
    if (const std::uint32_t position = map.shape->find(kStorageId); position != kNoMember) {
        const Span links = spanBelow(instances, map.slots[position]);
        if (links.variable != nullptr && links.variable->kind == Kind::Links)
            std::fill_n(links.variable->slots + links.offset, links.count, Slot{});
        return;
    }
    space.addMember(map, {kStorageId, nullptr, Member::kIsProxy}, {space.makeLinks(map.count, false)});
    Scope* const inside = makeScope(space, wholeOf(&map), nullptr);
    for (std::uint32_t position = 1; position < templates.shape->size; ++position) {
        const Member member = templates.shape->member(position);
        if (map.shape->find(member.id) != kNoMember) continue;
        Variable* const method = space.makeVariable(member.restriction, map.count, inside, map.isColumn());
        space.addMember(map, member, {method});
        method->paths = unpinPaths(space, inside, *method);
    }
}

constexpr LibraryEntry kMapConstructor{"hash_map", "", [](LibraryCall& call) {
                                           const Frame& constructor = *call.machine.top->parent;
                                           constructMap(call.space, constructor.span(), *constructor.path->object);
                                           return Value::ofVoid();
                                       }};

/// `return construct()`, with an ID in place of the name.
LoadedScript constructorScript() {
    LoadedScript script = std::get<LoadedScript>(loadSource(SourceText("", "return construct()")));
    const Node& name = script.code.script.operands[0].operands[0].operands[0];
    script.code.words[name.word + 1] = kConstructId;
    return {std::get<VerifiedCode>(verify(script.code.bytes())), "", std::nullopt, {}};
}

Variable* makeMapClass(Library& library) {
    ObjectSpace& space = library.machine.space;
    Variable* const templates = makeBlank(space);
    space.addMember(*templates, {kConstructId}, {library.makeFunction(kMapConstructor)});
    for (const LibraryEntry& method : kMapMethods)
        addNamed(library, *templates, method.name(), library.makeFunction(method));

    Script* const script = space.heap.adopt(std::make_unique<Script>(library.machine.environment, constructorScript()));
    script->isInternal = true;
    Variable* const map = space.makeVariable(script->whole().type(), 1, makeScope(space, {templates}, nullptr));
    constructMap(space, {map}, *templates);
    return map;
}

constexpr auto kHashMapEntries = std::to_array<LibraryEntry>({
    defining(
        LibraryEntry::Defines::Members,
        libraryVariable("hash_map",
                        "A class that maps strings and numbers to values: after m :: hash_map, use m.set(key, value), "
                        "m.get(key [, default]), m.has(key), m.erase(key), m.count(), m.keys() and m.values().",
                        makeMapClass)),
});

}  // namespace

std::optional<std::vector<Span>> keysAndValues(Library& library, const Span& composite) {
    ObjectSpace& space = library.machine.space;
    const std::optional<Map> map = Map::of(space, composite);
    if (!map) return std::nullopt;
    std::vector<Span> spans;
    for (const Value& value : map->contents(true, true)) spans.push_back(variableFor(space, value));
    return spans;
}

LibraryEntries hashMapEntries() { return kHashMapEntries; }

}  // namespace menagerie::yazoo
