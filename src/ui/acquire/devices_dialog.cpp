#include "acquire/devices_dialog.h"

#include <QSettings>

#include "calibrate/stored_calibrations.h"
#include "dialog.h"

namespace cavum {

double remembered_lag_s() { return QSettings().value("devices/lag_s").toDouble(); }
void remember_lag(double lag_s) { QSettings().setValue("devices/lag_s", lag_s); }

std::optional<FeedSettings> ask_devices(QWidget* parent) {
  QSettings remembered;
  remembered.beginGroup("devices");
  const auto url_box = [&](const char* name, const std::vector<std::string>& suggestions) {
    auto* box = new QComboBox;
    box->setObjectName(name);
    box->setEditable(true);
    for (const std::string& url : suggestions) box->addItem(qs(url));
    box->setCurrentText(remembered.value(name, box->currentText()).toString());
    return box;
  };
  QComboBox *tracker = url_box("tracker", tracker_suggestions()),
            *video = url_box("video", video_suggestions());
  QDoubleSpinBox* lag = make_number("lag", {-1000, 1000}, 0, QDialog::tr("ms"));
  lag->setValue(1000 * remembered_lag_s());

  Dialog dialog(parent, "devices_dialog", QDialog::tr("Devices"), QDialog::tr("Connect"));
  auto* chosen = new PathField("calibration", path_of(remembered.value("calibration").toString()));
  chosen->add_choice(QDialog::tr("Choose\u2026"), [&] { return ask_calibration(&dialog); });
  chosen->add_choice(QDialog::tr("None"), [] { return Path(); });
  QFormLayout* form = make_form();
  form->addRow(QDialog::tr("Tracker"), tracker);
  form->addRow(QString(),
               make_label(QDialog::tr("bird:///dev/ttyUSB0?baud=115200&hemisphere=forward&range=36\nfastrak:/"
                                      "//dev/ttyS0   or   igtl://host:18944"),
                          "faint"));
  form->addRow(QDialog::tr("Video"), video);
  form->addRow(
      QString(),
      make_label(QDialog::tr("camera:/dev/video0?crop=x,y,width,height   or   igtl://host:18944"), "faint"));
  form->addRow(QDialog::tr("Calibration"), chosen);
  form->addRow(QDialog::tr("Tracker's lag"), lag);
  dialog.set_content(boxed(form));
  dialog.setMinimumWidth(620);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;

  const Path& calibration = chosen->path();
  remembered.setValue("tracker", tracker->currentText());
  remembered.setValue("video", video->currentText());
  remembered.setValue("calibration", qs(calibration));
  remember_lag(lag->value() / 1000);
  return FeedSettings{tracker->currentText().toStdString(), video->currentText().toStdString(),
                      calibration.empty() ? PlusConfig{} : read_plus_config(calibration),
                      lag->value() / 1000};
}

}  // namespace cavum
