#include "cavum/workflows/pacs_store.h"

#include <QSettings>

namespace cavum {
namespace {

/// Calls `visit(key, member)` for each setting.
template <class Node, class Visit>
void for_pacs_settings(Node& pacs, const Visit& visit) {
  visit("host", pacs.host);
  visit("port", pacs.port);
  visit("title", pacs.title);
  visit("own_title", pacs.own_title);
  visit("own_port", pacs.own_port);
  visit("timeout_s", pacs.timeout_s);
  visit("tls", pacs.tls);
  visit("trusted", pacs.trusted);
  visit("certificate", pacs.certificate);
  visit("key", pacs.key);
}

}  // namespace

Pacs stored_pacs() {
  const QSettings settings("Cavum", "pacs");
  Pacs pacs;
  for_pacs_settings(pacs, [&]<class Value>(const char* key, Value& member) {
    if (!settings.contains(key)) return;
    if constexpr (std::is_arithmetic_v<Value>) {
      member = settings.value(key).value<Value>();
    } else {
      member = settings.value(key).toString().toStdString();
    }
  });
  pacs.timeout_s = std::max(1, pacs.timeout_s);
  return pacs;
}

void store_pacs(const Pacs& pacs) {
  QSettings settings("Cavum", "pacs");
  for_pacs_settings(pacs, [&]<class Value>(const char* key, const Value& member) {
    if constexpr (std::is_arithmetic_v<Value>) {
      settings.setValue(key, member);
    } else if constexpr (std::is_same_v<Value, Path>) {
      settings.setValue(key,
                        QString::fromStdString(member.empty() ? member : std::filesystem::absolute(member)));
    } else {
      settings.setValue(key, QString::fromStdString(member));
    }
  });
  settings.sync();
  if (settings.status() != QSettings::NoError)
    throw InputError(settings.fileName().toStdString() + ": Cannot be written. Check its folder.");
}

}  // namespace cavum
