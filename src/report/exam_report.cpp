#include "cavum/report/exam_report.h"

#include <algorithm>

#include "canvas.h"
#include "cavum/report/phrases.h"
#include "cavum/report/plots.h"
#include "pages.h"
#include "portrait.h"
#include "report_page.h"

namespace cavum {
namespace {

class Page : public ReportPage {
 public:
  Page(QPainter& painter, const Exam& exam, const ExamVolumes& volumes)
      : ReportPage(painter, exam), volumes_(volumes) {}

  void head(const std::string& name, bool has_curve) {
    const ExamDetails& details = exam_.details;
    QStringList meal{details.protocol.meal_ml > 0 ? tr("%1 ml").arg(details.protocol.meal_ml) : QString(),
                     plain_text(details.protocol.meal),
                     details.meal_time.empty() ? QString() : tr("at %1").arg(plain_text(details.meal_time))};
    meal.removeAll(QString());
    QStringList minutes;
    for (const double minute : details.protocol.scan_minutes) minutes << QString::number(minute);
    Facts facts;
    if (has_curve) facts.emplace_back(tr("Meal"), meal.join(", "));
    if (has_curve && !minutes.isEmpty())
      facts.emplace_back(tr("Protocol"), tr("Scans at %1 min").arg(minutes.join(", ")));
    QString organ = plain_text(name_of(details.organ));
    organ[0] = organ[0].toUpper();
    ReportPage::head(has_curve && details.organ == Organ::stomach ? tr("Gastric emptying")
                     : details.organ == Organ::other              ? tr("Organ volume")
                                                                  : tr("%1 volume").arg(organ),
                     name, facts, exam_.simulated());
  }

  void curve(const EmptyingRecord& record, const EmptyingFit& fit, double height) {
    Plot plot = emptying_plot(record, fit);
    plot.title.clear();
    plot_with_facts(
        plot, height,
        {tr("Half-emptying time (t50)"), t50_text(fit),
         fit.t50_interval_min ? tr("95 % interval %1 min").arg(range_text(*fit.t50_interval_min)) : QString(),
         verdict_of(fit.findings)},
        facts_of(fit));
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
    std::erase_if(scans, [&](Id scan) {
      return !volumes_.at(scan).result || verdict_of(volumes_.at(scan).result->findings) == Verdict::unusable;
    });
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
      write({corner + QPointF(0, size), QSizeF(cell, 14)}, plain_text(scan_title(exam_, scans[i])),
            across > 8 ? 8 : 10, false, Qt::AlignHCenter, theme_.faint);
    }
    y_ += real(rows) * (size + 14);
  }

 private:
  QStringList cells_of(Id id) const {
    const auto& volume = volumes_.at(id).summary;
    const QString dash(QChar(0x2013)), title = plain_text(scan_title(exam_, id));
    if (!volume) return {title, dash, dash, {}, {}, {}, tr("No volume")};
    const Verdict verdict = verdict_of(volume->findings);
    if (verdict == Verdict::unusable) return {title, withheld_text(), dash, {}, {}, {}, title_of(verdict)};
    const std::string& excluded = exam_.scans.at(id).excluded;
    const auto& parts = volume->compartments;
    return {
        (excluded.empty() ? title : title + " *") + (verdict == Verdict::check ? tr(" (check)") : QString()),
        figure(volume->volume_ml),
        volume->interval_ml ? range_text(*volume->interval_ml) : dash,
        parts ? figure(parts->proximal_ml) : dash,
        parts ? figure(parts->distal_ml) : dash,
        parts && parts->distal_ml > 0 ? QString::number(parts->ratio(), 'f', 2) : dash,
        plain_text(volume->method) + (excluded.empty() ? QString() : tr("; * excluded"))};
  }

  const ExamVolumes& volumes_;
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
                     .arg(plain_text(title_of(fit->model)).toLower())
                     .arg(fit->span_min.low)
                     .arg(fit->span_min.high);
  }
  return sentences.join(' ');
}

bool any_measured(const ExamVolumes& volumes) {
  return std::ranges::any_of(volumes, [](const auto& row) { return row.second.summary.has_value(); });
}

PagePainter volumes_page(const Exam& exam, const std::string& name, const ExamVolumes& volumes,
                         const FitOptions& options, Findings& findings) {
  const EmptyingRecord record = record_of(exam, name, volumes, findings).first;
  const EmptyingFit fit = fit_emptying(record, options);
  const bool has_curve = record.points.size() > 1;
  if (has_curve) {
    findings.insert(findings.begin(), fit.findings.begin(), fit.findings.end());
  } else {
    std::erase_if(findings, [](const Finding& finding) { return finding.code == "no-time"; });
  }
  for (const Id scan : exam.scans_in_order()) {
    const std::string& reason = exam.scans.at(scan).excluded;
    if (!reason.empty())
      findings.push_back({"excluded", Severity::note, scan_title(exam, scan) + " is excluded: " + reason});
  }
  return [=, &exam, &volumes, &findings](QPainter& painter) {
    const QFontMetrics metrics(plot_font(12));
    if (!std::ranges::all_of(plain_text(exam.details.subject).toUcs4(),
                             [&](uint letter) { return metrics.inFontUcs4(letter); })) {
      findings.push_back({"font-missing", Severity::note,
                          "No installed font has every letter of the subject's name. Install one, such as "
                          "Noto, and make the "
                          "report again."});
    }
    Page page(painter, exam, volumes);
    page.head(name, has_curve);
    if (has_curve)
      page.curve(record, fit, std::clamp(540 - 15 * real(exam.scans.size() + findings.size()), 300.0, 430.0));
    page.table(has_curve ? 240 : 400);
    page.pictures(has_curve ? 130 : 300);
    page.remarks(findings);
    page.foot(method_text(volumes, has_curve ? &fit : nullptr));
  };
}

void write_pages(const ReportTarget& target, const std::string& name, const std::vector<PagePainter>& pages) {
  if (pages.empty())
    throw InputError(name + ": No scan has a volume yet, so there is nothing to report. Outline one first.");
  if (const auto* printer = std::get_if<1>(&target)) return print_pages(**printer, ReportPage::a4, pages);
  paint_pages(std::get<Path>(target), ReportPage::a4, QString::fromStdString(name), pages);
}

}  // namespace

Findings write_report(const Path& path, const Exam& exam, const std::string& name, const ExamVolumes& volumes,
                      const FitOptions& options) {
  Findings findings;
  write_pages(path, name,
              any_measured(volumes) ? std::vector{volumes_page(exam, name, volumes, options, findings)}
                                    : std::vector<PagePainter>());
  return findings;
}

Findings write_exam_report(const ReportTarget& target, const ExamFile& file, const Exam& exam,
                           const std::string& name, const ExamVolumes& volumes, const FitOptions& options,
                           const Progress& progress) {
  Findings findings, later;
  std::vector<PagePainter> pages;
  const std::vector<MeasuredVentricle> ventricles = measure_ventricles(file, exam, findings, progress);
  const std::vector<UnfoldedStomach> stomachs = unfold_stomachs(file, exam, findings, progress);
  if (!any_measured(volumes) && ventricles.empty() && stomachs.empty() && !findings.empty())
    throw InputError(name + ": " + findings[0].message);
  if (any_measured(volumes)) pages.push_back(volumes_page(exam, name, volumes, options, findings));
  for (const MeasuredVentricle& measured : ventricles) {
    pages.push_back(ventricle_page(exam, name, measured));
    std::ranges::copy(measured.ventricle.study.findings, std::back_inserter(later));
  }
  for (const UnfoldedStomach& stomach : stomachs) {
    pages.push_back(unfolding_page(exam, name, stomach));
    std::ranges::copy(stomach.unfolding->findings, std::back_inserter(later));
  }
  write_pages(target, name, pages);
  append(findings, later);
  return findings;
}

void write_unfolding_report(const Path& path, const Exam& exam, const std::string& name,
                            const UnfoldedStomach& stomach) {
  write_pages(path, name, {unfolding_page(exam, name, stomach)});
}

void write_ventricle_report(const Path& path, const Exam& exam, const std::string& name,
                            const MeasuredVentricle& measured) {
  write_pages(path, name, {ventricle_page(exam, name, measured)});
}

}  // namespace cavum
