#include "cavum/report/exam_report.h"

#include <QCoreApplication>
#include <QDate>
#include <algorithm>

#include "canvas.h"
#include "cavum/core/version.h"
#include "cavum/report/phrases.h"
#include "cavum/report/plots.h"
#include "portrait.h"
#include "translated.h"

namespace cavum {
namespace {

constexpr QSizeF a4(793.7, 1122.5);
constexpr double margin = 48, width = a4.width() - 2 * margin, footer_top = a4.height() - 74;

QString text_of(const std::string& text) { return QString::fromStdString(text).simplified(); }

/// Sets the page from the top down.
class Page {
  Q_DECLARE_TR_FUNCTIONS(Report)

 public:
  Page(QPainter& painter, const Exam& exam, const ExamVolumes& volumes)
      : painter_(painter), exam_(exam), volumes_(volumes) {}

  void head(const std::string& name, bool has_curve) {
    const ExamDetails& details = exam_.details;
    QString organ = text_of(name_of(details.organ));
    organ[0] = organ[0].toUpper();
    write({margin, y_, width, 30},
          has_curve && details.organ == Organ::stomach ? tr("Gastric emptying")
          : details.organ == Organ::other              ? tr("Organ volume")
                                                       : tr("%1 volume").arg(organ),
          22, true);
    if (exam_.simulated())
      write({margin, y_, width, 30}, tr("SIMULATED DATA"), 13, true, Qt::AlignRight, theme_.colours[1]);
    y_ += 36;
    rule();
    QStringList meal{details.protocol.meal_ml > 0 ? tr("%1 ml").arg(details.protocol.meal_ml) : QString(),
                     text_of(details.protocol.meal),
                     details.meal_time.empty() ? QString() : tr("at %1").arg(text_of(details.meal_time))};
    meal.removeAll(QString());
    QStringList minutes;
    for (const double minute : details.protocol.scan_minutes) minutes << QString::number(minute);
    Facts facts{{tr("Subject"), text_of(details.subject)},
                {tr("Exam"), text_of(name)},
                {tr("Date"), text_of(details.date)},
                {tr("Group"), text_of(details.group)},
                {tr("Reader"), text_of(details.reader)}};
    if (has_curve) facts.emplace_back(tr("Meal"), meal.join(", "));
    if (has_curve && !minutes.isEmpty())
      facts.emplace_back(tr("Protocol"), tr("Scans at %1 min").arg(minutes.join(", ")));
    std::erase_if(facts,
                  [&](const auto& fact) { return fact.second.isEmpty() && fact.first != tr("Subject"); });
    y_ += 7;
    // Each fact takes half a line or, if it needs them, up to three whole ones.
    double x = margin;
    for (const auto& [label, value] : facts) {
      const QFont font = plot_font(12, label == tr("Subject"));
      const bool wide = QFontMetricsF(font).horizontalAdvance(value) > width / 2 - 70;
      if (wide && std::exchange(x, margin) > margin) y_ += 18;
      write({x, y_, 62, 18}, label, 11, false, Qt::AlignLeft, theme_.faint);
      painter_.setFont(font);
      painter_.setPen(theme_.text);
      QRectF taken;
      painter_.drawText(QRectF(x + 62, y_ + 1.5, width - 62, 48), Qt::TextWordWrap,
                        QFontMetricsF(font).elidedText(value, Qt::ElideRight, 2.6 * (width - 62)), &taken);
      x = wide || x > margin ? margin : margin + width / 2;
      if (x == margin) y_ += std::max(18.0, taken.height() + 3);
    }
    if (x > margin) y_ += 18;
    y_ += 7;
    rule();
  }

  void curve(const EmptyingRecord& record, const EmptyingFit& fit, double height) {
    constexpr double side = 232, left = margin + width - side;
    y_ += 12;
    Plot plot = emptying_plot(record, fit);
    plot.title.clear();
    draw_plot(painter_, {margin, y_, width - side - 18, height}, plot, theme_);
    double y = y_;
    write({left, y, side, 18}, tr("Half-emptying time (t50)"), 12, false, Qt::AlignLeft, theme_.faint);
    write({left, y += 16, side, 38}, t50_text(fit), fit.t50_extrapolated ? 19 : 30, true, Qt::AlignLeft,
          theme_.colours[0]);
    if (fit.t50_interval_min)
      write({left, y + 38, side, 18}, tr("95 % interval %1 min").arg(range_text(*fit.t50_interval_min)), 12);
    y += 66;
    const Facts facts = facts_of(fit);
    const double row = std::min(19.0, (y_ + height - y) / real(std::max<std::size_t>(facts.size(), 1)));
    for (const auto& [label, value] : facts) {
      write({left, y, side, row}, label, std::min(11, static_cast<int>(row) - 1), false, Qt::AlignLeft,
            theme_.faint);
      write({left, y, side, row}, value, std::min(11, static_cast<int>(row) - 1), false, Qt::AlignRight);
      y += row;
    }
    y_ += height;
  }

  /// A long table is set in blocks side by side, with fewer columns.
  void table(double height) {
    const std::vector<Id> scans = exam_.scans_in_order();
    const std::size_t blocks = scans.size() <= 16   ? 1
                               : scans.size() <= 36 ? 2
                                                    : 3,
                      rows = (scans.size() + blocks - 1) / blocks;
    const double row = std::min(20.0, height / real(rows + 1));
    const std::vector<double> edges =
        blocks == 1 ? std::vector{0.0, 105.0, 180.0, 280.0, 365.0, 435.0, 485.0, width}
                    : std::vector{0.0, 0.33 * width / real(blocks), 0.55 * width / real(blocks),
                                  0.9 * width / real(blocks)};
    const auto set_row = [&](const QStringList& cells, std::size_t block, std::size_t line) {
      for (std::size_t c = 0; c + 1 < edges.size(); ++c) {
        const double indent = c == 6 ? 20 : 0;
        write({margin + real(block) * width / real(blocks) + edges[c] + indent, y_ + real(line) * row,
               edges[c + 1] - edges[c] - indent, row},
              cells.value(static_cast<int>(c)),
              std::clamp(static_cast<int>(row) - 2, 3, blocks == 1 ? 11 : 9), line > 0 && c == 1,
              c == 0 || c == 6 ? Qt::AlignLeft : Qt::AlignRight, line == 0 ? theme_.faint : theme_.text);
      }
    };
    y_ += 14;
    for (std::size_t line = 1; line <= rows; line += 2)
      painter_.fillRect(QRectF(margin - 4, y_ + real(line) * row, width + 8, row), QColor(0xf3f5f7));
    for (std::size_t block = 0; block < blocks; ++block) {
      set_row({tr("Scan"), blocks == 1 ? tr("Volume (ml)") : tr("ml"), tr("95 % interval"),
               tr("Proximal (ml)"), tr("Distal (ml)"), tr("Ratio"), tr("Method")},
              block, 0);
    }
    for (std::size_t i = 0; i < scans.size(); ++i) set_row(cells_of(scans[i]), i / rows, i % rows + 1);
    y_ += real(rows + 1) * row;
  }

  void pictures(double height) {
    std::vector<Id> scans = exam_.scans_in_order();
    std::erase_if(scans, [&](Id scan) { return !volumes_.at(scan).result; });
    if (scans.empty()) return;
    std::vector<const Mesh*> meshes(scans.size());
    std::ranges::transform(scans, meshes.begin(), [&](Id scan) { return &volumes_.at(scan).result->mesh; });
    const std::size_t rows = scans.size() > 12 ? 2 : 1, across = (scans.size() + rows - 1) / rows;
    const double cell = width / real(across), size = std::min(cell - 4, height / real(rows) - 14);
    const std::vector<QImage> images = portraits(meshes, static_cast<int>(size * 3));
    y_ += 12;
    for (std::size_t i = 0; i < scans.size(); ++i) {
      const QPointF corner(margin + real(i % across) * cell, y_ + real(i / across) * (size + 14));
      painter_.drawImage(QRectF(corner + QPointF((cell - size) / 2, 0), QSizeF(size, size)), images[i]);
      write({corner + QPointF(0, size), QSizeF(cell, 14)}, text_of(scan_title(exam_, scans[i])),
            across > 8 ? 8 : 10, false, Qt::AlignHCenter, theme_.faint);
    }
    y_ += real(rows) * (size + 14);
  }

  /// In smaller type if need be; what still does not fit is counted, never dropped in silence.
  void remarks(const Warnings& warnings) {
    QStringList lines;
    for (const std::string& warning : warnings) lines << "\u2022 " + text_of(warning);
    if (lines.isEmpty()) lines << tr("No warnings.");
    if (!exam_.details.notes.empty()) lines << tr("Notes: %1").arg(text_of(exam_.details.notes).left(1500));
    y_ += 12;
    write({margin, y_, width, 18}, exam_.details.notes.empty() ? tr("Warnings") : tr("Warnings and notes"),
          12, true);
    const QRectF room(margin, y_ + 20, width, footer_top - y_ - 26);
    const auto fits = [&](const QStringList& some) {
      return painter_.boundingRect(room, Qt::TextWordWrap, some.join('\n')).height() <= room.height();
    };
    int pixels = 11;
    for (painter_.setFont(plot_font(pixels)); pixels > 8 && !fits(lines);)
      painter_.setFont(plot_font(--pixels));
    QStringList shown = lines;
    for (qsizetype kept = lines.size() - 1; kept >= 0 && !fits(shown); --kept) {
      shown = lines.first(kept)
              << tr("\u2026 and %1 more, which Cavum shows with the exam.").arg(lines.size() - kept);
    }
    painter_.setPen(theme_.text);
    painter_.drawText(room, Qt::TextWordWrap, shown.join('\n'));
  }

  void foot(const QString& method) {
    y_ = footer_top;
    rule();
    painter_.setFont(plot_font(9));
    painter_.setPen(theme_.faint);
    painter_.drawText(QRectF(margin, y_ + 6, width, 50), Qt::TextWordWrap,
                      tr("%1 Cavum %2, %3. %4")
                          .arg(method, QString::fromUtf8(QByteArrayView(program_version())),
                               QDate::currentDate().toString(Qt::ISODate), disclaimer()));
  }

 private:
  QStringList cells_of(Id id) const {
    const auto& volume = volumes_.at(id).summary;
    const QString dash(QChar(0x2013)), title = text_of(scan_title(exam_, id));
    if (!volume) return {title, dash, dash, {}, {}, {}, tr("No volume")};
    const std::string& excluded = exam_.scans.at(id).excluded;
    const auto& parts = volume->compartments;
    return {excluded.empty() ? title : title + " *",
            figure(volume->volume_ml),
            volume->interval_ml ? range_text(*volume->interval_ml) : dash,
            parts ? figure(parts->proximal_ml) : dash,
            parts ? figure(parts->distal_ml) : dash,
            parts && parts->distal_ml > 0 ? QString::number(parts->ratio(), 'f', 2) : dash,
            text_of(volume->method) + (excluded.empty() ? QString() : tr("; * excluded"))};
  }

  void write(const QRectF& place, const QString& text, int pixels, bool bold = false,
             Qt::Alignment alignment = Qt::AlignLeft, std::optional<QColor> colour = {}) {
    painter_.setFont(plot_font(pixels, bold));
    painter_.setPen(colour.value_or(theme_.text));
    painter_.drawText(place, static_cast<int>(alignment | Qt::AlignVCenter) | Qt::TextDontClip,
                      QFontMetricsF(painter_.font()).elidedText(text, Qt::ElideRight, place.width()));
  }

  void rule() {
    painter_.setPen(QPen(QColor(0xc5ccd4), 0.8));
    painter_.drawLine(QPointF(margin, y_), QPointF(margin + width, y_));
  }

  QPainter& painter_;
  const Exam& exam_;
  const ExamVolumes& volumes_;
  PlotTheme theme_ = PlotTheme::paper();
  double y_ = margin - 8;
};

QString method_text(const ExamVolumes& volumes, const EmptyingFit* fit) {
  QStringList sentences;
  if (std::ranges::any_of(volumes, [](const auto& row) { return row.second.result != nullptr; })) {
    sentences << Text::tr(
        "Volumes are computed from outlines in 3D, by the method in the table; the pictures share one "
        "scale.");
  }
  if (fit != nullptr && fit->curve) {
    sentences << Text::tr(
                     "Model: %1, by least squares through %2 to %3 min, weighted by any intervals. t50 is "
                     "when it reaches half of its volume at 0 min.")
                     .arg(text_of(title_of(fit->model)).toLower())
                     .arg(fit->span_min.low)
                     .arg(fit->span_min.high);
  }
  return sentences.join(' ');
}

}  // namespace

Warnings write_report(const Path& path, const Exam& exam, const std::string& name, const ExamVolumes& volumes,
                      const FitOptions& options) {
  if (std::ranges::none_of(volumes, [](const auto& row) { return row.second.summary.has_value(); })) {
    throw InputError(name + ": No scan has a volume yet, so there is nothing to report. Outline one first.");
  }
  Warnings warnings;
  const EmptyingRecord record = record_of(exam, name, volumes, warnings).first;
  const EmptyingFit fit = fit_emptying(record, options);
  const bool has_curve = record.points.size() > 1;
  if (has_curve) {
    warnings.insert(warnings.begin(), fit.warnings.begin(), fit.warnings.end());
  } else {
    std::erase_if(warnings,
                  [](const std::string& warning) { return warning.ends_with("not on the curve."); });
  }
  for (const Id scan : exam.scans_in_order()) {
    const std::string& reason = exam.scans.at(scan).excluded;
    if (!reason.empty()) warnings.push_back(scan_title(exam, scan) + " is excluded: " + reason);
  }
  paint_file(path, a4, QString::fromStdString(name), [&](QPainter& painter) {
    const QFontMetrics metrics(plot_font(12));
    if (!std::ranges::all_of(text_of(exam.details.subject).toUcs4(),
                             [&](uint letter) { return metrics.inFontUcs4(letter); })) {
      warnings.emplace_back(
          "No installed font has every letter of the subject's name. Install one, such as Noto, and make the "
          "report again.");
    }
    Page page(painter, exam, volumes);
    page.head(name, has_curve);
    if (has_curve)
      page.curve(record, fit, std::clamp(540 - 15 * real(exam.scans.size() + warnings.size()), 300.0, 430.0));
    page.table(has_curve ? 240 : 400);
    page.pictures(has_curve ? 130 : 300);
    page.remarks(warnings);
    page.foot(method_text(volumes, has_curve ? &fit : nullptr));
  });
  return warnings;
}

}  // namespace cavum
