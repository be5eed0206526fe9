# Prints each element of an .rdat on one line: path, class, labels and values.
# Text is printed as code points, so that the locale cannot change it.

code_points <- function(text) {
  vapply(text, function(one) paste(utf8ToInt(one), collapse = " "), "")
}

print_element <- function(path, class, labels, values) {
  labels <- paste(code_points(labels), collapse = ";")
  cat(code_points(path), class, labels, paste(values, collapse = " "), sep = "\t")
  cat("\n")
}

flatten <- function(x, path) {
  if (is.data.frame(x)) {
    for (i in seq_along(x)) {
      print_element(paste(c(path, names(x)[i]), collapse = "$"), "data.frame", rownames(x), x[[i]])
    }
  } else if (is.list(x)) {
    for (i in seq_along(x)) flatten(x[[i]], c(path, names(x)[i]))
  } else if (is.character(x)) {
    print_element(paste(path, collapse = "$"), "character", "", code_points(x))
  } else if (is.matrix(x)) {
    labels <- outer(rownames(x), colnames(x), paste, sep = ",")
    print_element(paste(path, collapse = "$"), "matrix", labels, x)
  } else {
    labels <- if (is.null(names(x))) seq_along(x) else names(x)
    print_element(paste(path, collapse = "$"), "numeric", as.character(labels), x)
  }
}

flatten(dget(commandArgs(trailingOnly = TRUE)[1]), character())
