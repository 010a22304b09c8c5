;;; Run by clients/tests/test_emacs.py in the story's folder  -*- lexical-binding: t -*-

(require 'nearopt)

(defun eventually (what predicate)
  (let ((deadline (+ (float-time) 60)))
    (while (not (funcall predicate))
      (when (> (float-time) deadline)
        (error "Never saw %s; the faults are %S" what (faults)))
      (accept-process-output nil 0.05))))

;; In batch mode there is no command loop, and Emacs is never idle, so run what those would.
(defun end-command ()
  (run-hooks 'post-command-hook)
  (accept-process-output nil 0.05)
  (dotimes (_ 2)
    (mapc #'timer-event-handler (copy-sequence timer-idle-list))))

(defun faults ()
  (mapcar #'flymake-diagnostic-text (flymake-diagnostics)))

(defun visit (file)
  (find-file file)
  (end-command)
  (eventually "the server" #'eglot-managed-p)
  (flymake-start))

(visit "periods.csv")
(visit "enrolments.csv")
(cl-assert (not (faults)))
(goto-char (point-max))
(insert "Zoë,Law\n")
(end-command)

(switch-to-buffer "periods.csv")
(eventually "the clash" (lambda () (seq-some (apply-partially #'string-search "Zoë") (faults))))
(goto-char (flymake-diagnostic-beg (car (flymake-diagnostics))))
(let ((last-nonmenu-event ?\r) ; As from the keyboard, and not a menu.
      (completing-read-function
       (lambda (_prompt choices &rest _) (car (all-completions "Mend" choices)))))
  (eglot-code-actions (point) nil nil t))
(eventually "the edit" #'buffer-modified-p)
(end-command)
(eventually "the clash go" (lambda () (not (faults))))

(save-some-buffers t)
(eglot-shutdown-all)
