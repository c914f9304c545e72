package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"camber"
)

// maxRanks bounds goroutine ranks, whose mailboxes grow with its square.
const maxRanks = 1024

var shortFlags = map[string]string{
	"airfoil": "geometry.airfoil", "mach": "flow.mach", "alpha": "flow.alpha", "cl": "flow.cl",
	"reynolds": "flow.reynolds", "order": "solver.order",
}

type options struct {
	command, casePath, folder, profile string
	overrides, arguments               []string // in the order given
	sweepKey                           string
	sweepValues                        []float64
	ranks                              int
	ranksGiven, check, resume          bool
	help, version                      bool
	maxTime                            time.Duration
}

// flagSet returns all flags, bound to o.
func (o *options) flagSet() *pflag.FlagSet {
	flags := pflag.NewFlagSet("camber", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&o.folder, "out", "", "")
	flags.StringVar(&o.profile, "profile", "", "")
	flags.IntVar(&o.ranks, "ranks", 0, "")
	flags.BoolVar(&o.check, "check", false, "")
	flags.BoolVar(&o.resume, "resume", false, "")
	flags.DurationVar(&o.maxTime, "max-time", 0, "")
	override := func(prefix string, format func(string) string) func(string) error {
		return func(value string) error {
			o.overrides = append(o.overrides, prefix+format(value))
			return nil
		}
	}
	flags.Func("set", "", override("", strings.TrimSpace))
	for name, key := range shortFlags {
		if name == "airfoil" { // a file's name is never TOML
			flags.Func(name, "", override(key+"=", strconv.Quote))
			continue
		}
		flags.Func(name, "", func(value string) (err error) {
			if !strings.ContainsAny(value, ":,") || name == "reynolds" || name == "order" {
				return override(key+"=", asNumber)(value)
			} else if o.sweepKey != "" {
				return fmt.Errorf("the sweep is already over %s", o.sweepKey)
			}
			o.sweepKey = name
			o.sweepValues, err = parseSweep(value)
			return err
		})
	}
	flags.BoolVarP(&o.help, "help", "h", false, "")
	flags.BoolVar(&o.version, "version", false, "")
	return flags
}

// parse reads the command line. After an error the options still give one rank, to report it on.
func parse(arguments []string) (options, error) {
	var o options
	flags := o.flagSet()
	err := flags.Parse(arguments)
	o.command, o.casePath, o.ranksGiven = flags.Arg(0), flags.Arg(1), flags.Changed("ranks")
	switch {
	case err != nil:
	case o.version:
		return options{command: "version", ranks: 1}, nil
	case o.help:
		return options{command: "help", casePath: o.command, ranks: 1}, nil
	case o.command == "help" || o.command == "version":
		o.ranks = 1
	case !slices.Contains(commandNames(), o.command):
		err = fmt.Errorf("the command must be one of %s, not %q", strings.Join(commandNames(), ", "), o.command)
	case o.command == "init" && (flags.NArg() > 3 || flags.NFlag() > 0):
		err = errors.New("init takes an example and a file name, and no flags")
	case o.command == "init":
		o.arguments = flags.Args()[1:]
	case o.command == "polar" && o.sweepKey == "":
		err = errors.New("give a polar's sweep with --alpha, --cl or --mach, as in --alpha -2:10:1")
	case o.command != "polar" && o.sweepKey != "":
		err = fmt.Errorf("--%s takes one number, with a decimal point; a sweep goes with the polar command", o.sweepKey)
	case flags.NArg() > 2:
		err = fmt.Errorf("unexpected argument %q: give one case file at most", flags.Arg(2))
	case o.ranksGiven && (o.ranks < 1 || o.ranks > maxRanks):
		err = fmt.Errorf("--ranks must be from 1 to %d, not %d", maxRanks, o.ranks)
	case flags.Changed("max-time") && o.maxTime <= 0:
		err = errors.New("--max-time must be positive, as in 30m or 1h30m")
	case o.command == "serve" && (o.folder != "" || o.resume || o.profile != ""):
		err = errors.New("serve takes no --out, --resume or --profile; each request names its own folder")
	case o.check && o.command != "gradient":
		err = errors.New("--check goes with the gradient command")
	}
	if err != nil {
		return options{ranks: 1}, err
	}
	return o, nil
}

// asNumber lets a flag take numbers that TOML does not, such as ".8".
func asNumber(text string) string {
	if number, err := strconv.ParseFloat(text, 64); err == nil {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	return text
}

// load returns the case, which for a polar is that of its first point.
func (o options) load() (*camber.Case, error) {
	if o.sweepValues != nil {
		o.overrides = append(slices.Clip(o.overrides), fmt.Sprint("flow.", o.sweepKey, "=", o.sweepValues[0]))
	}
	return camber.LoadCase(o.casePath, o.overrides...)
}
