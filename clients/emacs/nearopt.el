;;; nearopt.el --- Connect Eglot to nearopt  -*- lexical-binding: t -*-

(require 'eglot)
(require 'project)

(define-derived-mode nearopt-mode text-mode "nearopt"
  "Edit a graph, a plan or a job file, checked by nearopt."
  (eglot-ensure))

(add-to-list 'eglot-server-programs '(nearopt-mode "nearopt" "lsp"))
(add-to-list 'project-vc-extra-root-markers "nearopt.toml")

;; Only below a job file, so that other tables keep their usual mode.
(add-to-list 'magic-mode-alist
             (cons (lambda ()
                     (and buffer-file-name
                          (string-match-p "\\(\\.[ct]sv\\|\\.dot\\|/nearopt\\.toml\\)\\'" buffer-file-name)
                          (locate-dominating-file buffer-file-name "nearopt.toml")))
                   #'nearopt-mode))

(provide 'nearopt)
