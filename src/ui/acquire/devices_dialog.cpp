#include "acquire/devices_dialog.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QSettings>

#include "calibrate/stored_calibrations.h"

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

  QDialog dialog(parent);
  Path calibration = path_of(remembered.value("calibration").toString());
  QLabel* chosen = make_label();
  const auto choose = [&](const Path& path) {
    calibration = path;
    chosen->setText(path.empty() ? QDialog::tr("None") : qs(plain_name(path)));
  };
  choose(calibration);
  QBoxLayout* calibration_row =
      row({chosen,
           make_button({"choose_calibration", QDialog::tr("Choose\u2026")},
                       [&] { choose(ask_calibration(&dialog).value_or(calibration)); }),
           make_button({"no_calibration", QDialog::tr("None")}, [&] { choose({}); })});
  calibration_row->setStretch(0, 1);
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
  form->addRow(QDialog::tr("Calibration"), boxed(calibration_row));
  form->addRow(QDialog::tr("Tracker's lag"), lag);
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
  buttons->button(QDialogButtonBox::Ok)->setText(QDialog::tr("Connect"));
  QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
  QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
  dialog.setWindowTitle(QDialog::tr("Devices"));
  dialog.setLayout(column({boxed(form), buttons}, 16));
  dialog.setMinimumWidth(620);
  if (dialog.exec() != QDialog::Accepted) return std::nullopt;

  remembered.setValue("tracker", tracker->currentText());
  remembered.setValue("video", video->currentText());
  remembered.setValue("calibration", qs(calibration));
  remember_lag(lag->value() / 1000);
  return FeedSettings{tracker->currentText().toStdString(), video->currentText().toStdString(),
                      calibration.empty() ? PlusConfig{} : read_plus_config(calibration),
                      lag->value() / 1000};
}

}  // namespace cavum
