# Problems on real data whose difference is local. Each draws two tables. Needs faults.R and
# large_data.R, and the packages that the latter names.

# The rows of one `kind` make up `shares` of the two samples. `size` multiplies their difference.
kind_problem <- function(table, kind, n, shares) {
  function(size = 1) {
    counts <- stats::rbinom(2, n, pmax(shares[1] + c(0, size * diff(shares)), 0))
    own <- sample(which(kind), sum(counts))
    others <- sample(which(!kind), 2 * n - sum(counts))
    first <- c(own[seq_len(counts[1])], others[seq_len(n - counts[1])])
    list(table[first, ], table[setdiff(c(own, others), first), ])
  }
}

# In the second sample, `columns` move by `sds` times `sign`, which has a value for each row. The
# standard deviations are those of the rows that move. Whole numbers stay whole.
move_problem <- function(table, sign, columns, n, sds) {
  function(size = 1) {
    rows <- sample(nrow(table), 2 * n)
    moved <- rows[-seq_len(n)]
    second <- table[moved, ]
    for (j in columns) {
      values <- table[, j]
      step <- size * sds * stats::sd(values[sign != 0]) * sign[moved]
      whole <- all(values == round(values))
      second[, j] <- second[, j] + if (whole) floor(step + stats::runif(n)) else step
    }
    list(table[rows[seq_len(n)], ], second)
  }
}

as_table <- function(data) {
  stats::na.omit(as.data.frame(data))
}

# Values that were rounded are spread over their step, so that a move makes no new digits.
unrounded <- function(table, columns, step) {
  table[columns] <- table[columns] + stats::runif(nrow(table) * length(columns), -step, step) / 2
  table
}

# The views were chosen on these.
design_local_cases <- function() {
  set.seed(1)
  glyphs <- package_data("LetterRecognition", "mlbench")
  letter <- glyphs$lettr
  satellite <- package_data("Satellite", "mlbench")
  soil <- as.integer(satellite$classes)
  digits <- prw_example_data("mnist")
  digit <- rep(0:9, vapply(digits, nrow, 1L))
  digits <- as.data.frame(do.call(rbind, unname(digits)))
  shuttle <- package_data("Shuttle", "mlbench")
  spam <- package_data("spam", "kernlab")
  markers <- package_data("GvHD", "mclust", c("GvHD.pos", "GvHD.control"))[[1]]
  double_positive <- markers$CD4 > 300 & markers$CD8b > 300
  stones <- unrounded(as_table(ggplot2::diamonds)[1:7], "depth", 0.1)
  stones[2:4] <- lapply(stones[2:4], factor, ordered = FALSE)
  serum <- as_table(survival::flchain[c("age", "sex", "kappa", "lambda", "creatinine", "futime")])
  answers <- as_table(package_data("bfi", "psych"))
  answers[26:27] <- lapply(answers[26:27], factor)
  vowels <- package_data("Vowel", "mlbench")
  list(
    letter_appears = kind_problem(glyphs[-1], letter == "R", 1000, c(0, 0.05)),
    letter_doubles = kind_problem(glyphs[-1], letter == "W", 1000, c(0.04, 0.085)),
    letter_moves = move_problem(glyphs[-1], letter %in% c("A", "L"), c(7, 10), 700, 0.6),
    soil_grows = kind_problem(satellite[-37], soil == 5, 700, c(0.04, 0.1)),
    soil_moves = move_problem(satellite[-37], soil == 2, 4 * 1:9, 400, 0.4),
    digit_appears = kind_problem(digits, digit == 9, 600, c(0, 0.035)),
    digit_is_lost = kind_problem(digits, digit == 5, 150, c(0.1, 0.01)),
    shuttle_fault = kind_problem(shuttle[1:9], shuttle$Class == "Bypass", 1000, c(0.005, 0.025)),
    spam_appears = kind_problem(spam[-58], spam$type == "spam", 400, c(0, 0.06)),
    cells_double = kind_problem(markers, double_positive, 1500, c(0.02, 0.042)),
    stones_of_one_colour = move_problem(stones, stones$color == "H", 5, 600, 0.55),
    serum_by_sex = move_problem(serum, ifelse(serum$sex == "F", 1, -1), 6, 250, 0.16),
    serum_of_the_old = move_problem(serum, serum$age > 75, 6, 400, 0.55),
    answers_of_graduates = move_problem(answers, answers$education == 5, 28, 500, 0.55),
    vowel_moves = move_problem(vowels[2:10], vowels$Class == "hid", 3:5, 400, 0.35)
  )
}

# These were written once the views were fixed, on data that played no part in that. Do not tune on
# them. Six are tables of mixed types.
unseen_local_cases <- function() {
  set.seed(1)
  from_modeldata <- function(name) as_table(package_data(name, "modeldata"))
  images <- from_modeldata("cells")
  credit <- unrounded(from_modeldata("credit_data")[-1], "Age", 1)
  churn <- from_modeldata("mlc_churn")[-1]
  jobs <- from_modeldata("hpc_data")
  houses <- from_modeldata("ames")
  sales <- houses[c(
    "Bldg_Type", "Central_Air", "Lot_Area", "Year_Built", "Gr_Liv_Area", "Sale_Price"
  )]
  flights <- as_table(nycflights13::flights[sample(336776, 30000), ])
  trips <- flights[c("origin", "dep_time", "dep_delay", "arr_delay", "air_time", "distance")]
  weather <- as_table(
    nycflights13::weather[c("month", "temp", "dewp", "humid", "wind_speed", "pressure")]
  )
  staff <- from_modeldata("attrition")
  clothes <- clothes_images()
  garment <- clothes$kind[seq(1, 70000, 10)]
  pixels <- clothes$pixels[seq(1, 70000, 10), ]
  pixels <- as.data.frame(pixels %*% leading_axes(pixels))
  list(
    bags_appear = kind_problem(pixels, garment == 8, 400, c(0, 0.05)),
    boots_are_lost = kind_problem(pixels, garment == 9, 250, c(0.1, 0.02)),
    bad_cells_move = move_problem(images[-(1:2)], images$class == "WS", c(3, 4), 400, 0.2),
    winter_grows = kind_problem(weather[-1], weather$month == 1, 700, c(0.03, 0.1)),
    renters_age = move_problem(credit, credit$Home == "rent", "Age", 500, 0.5),
    callers_by_plan = move_problem(
      churn, ifelse(churn$voice_mail_plan == "yes", 1, -0.4), "account_length", 400, 0.45
    ),
    long_jobs_appear = kind_problem(jobs[-8], jobs$class == "L", 600, c(0, 0.05)),
    district_doubles = kind_problem(sales, houses$Neighborhood == "Old_Town", 600, c(0.04, 0.11)),
    one_airport_is_slow = move_problem(trips, trips$origin == "LGA", 5, 500, 0.05),
    managers_travel = move_problem(
      staff, staff$Department == "Sales", "DistanceFromHome", 400, 0.4
    )
  )
}
